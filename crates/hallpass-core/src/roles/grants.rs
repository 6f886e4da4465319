//! The field with the roles that only the later secrets of a series have.

use alloc::string::String;
use alloc::vec::Vec;

use crate::formats::wire::{Reader, Writer};

/// What the app has done to a session's roles since its token was last replaced.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Grants {
    /// How often it has set them.
    pub(crate) changes: u32,
    pub(super) added: Vec<Grant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Grant {
    /// Where it stands in the app's list.
    pub(super) place: u8,
    /// The first generation that has it.
    pub(super) from: u32,
    pub(super) role: String,
}

impl Grants {
    /// `held`, which every secret has, with what has been added for `generation`.
    pub(super) fn join(&self, held: &[String], generation: u32) -> Vec<String> {
        let mut roles = held.to_vec();
        for Grant { place, role, .. } in self.added.iter().filter(|it| it.from <= generation) {
            roles.insert(roles.len().min((*place).into()), role.clone());
        }
        roles
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        out.raw(&self.changes.to_be_bytes());
        out.list(&self.added, |out, Grant { place, from, role }| {
            out.raw(&[*place]);
            out.raw(&from.to_be_bytes());
            out.bytes(role.as_bytes());
        });
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let grant = |it: &mut Reader<'_>| {
            Some(Grant { place: it.u8()?, from: it.u32()?, role: it.text()?.into() })
        };
        Some(Self { changes: input.u32()?, added: input.list(grant)? })
    }
}
