//! Passing events on to `tracing`.

use hallpass_core::{Event, EventKind};

/// Fields are recorded with `Debug`, which escapes line breaks in a user id.
pub(crate) fn trace(
    Event { kind, handle, user, impersonating, realm, address, device, .. }: &Event,
) {
    macro_rules! log {
        ($level:ident) => {
            tracing::$level!(
                target: "hallpass",
                event = ?kind,
                handle = handle.as_ref().map(tracing::field::display),
                user = user.as_ref().map(tracing::field::debug),
                impersonating = impersonating.as_ref().map(tracing::field::debug),
                realm = realm.as_ref().map(tracing::field::debug),
                address = address.as_ref().map(tracing::field::display),
                device = device.as_ref().map(|it| tracing::field::debug(it.to_string())),
            )
        };
    }
    match kind {
        EventKind::StoreFailure { .. } => log!(error),
        EventKind::Adopted { left_out, .. } if !left_out.is_empty() => log!(warn),
        EventKind::Mismatch { .. }
        | EventKind::AdoptionRefused { .. }
        | EventKind::Reuse
        | EventKind::Rollback
        | EventKind::JournalFull
        | EventKind::Unproven
        | EventKind::RenewalIgnored { .. }
        | EventKind::ValueDiscarded { .. }
        | EventKind::Unreadable => log!(warn),
        EventKind::Created | EventKind::Renewal | EventKind::Expired => log!(debug),
        _ => log!(info),
    }
}
