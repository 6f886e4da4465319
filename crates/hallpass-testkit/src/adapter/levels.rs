//! The cases that a site in any language can be put to, by level, with the rules that each shows.
//!
//! The first case of a level needs no more than any site of that level has.

use super::adoption::*;
use super::browsers::*;
use super::defences::*;
use super::devices::*;
use super::extensions::*;
use super::headers::*;
use super::identity::*;
use super::lifecycle::*;
use super::reading::*;
use super::realms::*;
use super::site::{Role, Site};
use super::staged::*;
use super::writing::*;
use crate::report::Case;

pub(super) const LEVELS: [(&str, Role, &[Case<Site>]); 12] = [
    ("reading", Role::Reader, READING),
    ("writing", Role::Writer, WRITING),
    ("issuing", Role::Issuer, ISSUING),
    ("identity", Role::Issuer, IDENTITY),
    ("step-up", Role::Issuer, STEP_UP),
    ("realms", Role::Reader, REALMS),
    ("provider-logout", Role::Issuer, PROVIDER_LOGOUT),
    ("adoption", Role::Issuer, ADOPTION),
    ("devices", Role::Issuer, DEVICES),
    ("refresh", Role::Issuer, REFRESH),
    ("census", Role::Issuer, CENSUS),
    ("encryption", Role::Reader, ENCRYPTION),
];

const READING: &[Case<Site>] = cases![
    "TOK-3.1 RENEW-5 HTTP-4.1" => only_an_issued_token_is_admitted,
    "READ-1" => a_reader_leaves_every_record_alone,
    "READ-2" => a_reader_leaves_the_cookie_alone,
    "READ-3" => a_reader_admits_no_forged_request,
    "TOK-4 LIFE-2.1" => junk_and_a_public_route_need_no_store,
    "LOOK-1" => the_next_request_sees_a_logout,
    "HTTP-2.1" => no_neighbour_hides_the_session,
    "HTTP-2.1" => every_cookie_header_is_read,
    "HTTP-2.2" => the_name_must_match_exactly,
    "HTTP-3.1 HTTP-3.2" => the_one_live_cookie_wins,
    "HTTP-3.2" => five_tokens_are_too_many,
    "HTTP-13.1" => bearer_tokens_are_ignored_while_they_are_off,
    "HTTP-13.2" => a_token_counts_in_its_own_transport,
    "HTTP-13.3" => a_bearer_token_outranks_a_cookie,
    "LIFE-10.1" => a_replaced_token_admits_nobody,
    "HTTP-6.1" => a_route_can_need_a_role,
    "REC-2.1" => an_unreadable_record_is_no_session,
    "REC-3.1" => an_unknown_odd_field_is_unreadable,
    "REC-1.1 REC-3.2" => an_unknown_even_field_is_ignored,
    "LIFE-4.1" => the_absolute_deadline_goes_by_the_body,
    "LIFE-4.1" => an_idle_session_ends,
    "RENEW-3.1" => an_offered_and_a_retired_secret_are_accepted,
    "RENEW-4.1" => a_reused_secret_is_refused,
    "BIND-1.1 BIND-2 BIND-9 BIND-10" => one_sign_of_theft_is_served_and_two_are_refused,
    "BIND-1.2" => another_network_is_only_reported,
    "BIND-6.1" => the_desktop_site_may_read,
    "BIND-7.1" => a_media_player_of_the_same_system_may_read,
    "HTTP-6.2" => an_old_login_is_not_recent,
    "HTTP-7.1 HTTP-7.2" => a_failed_lookup_is_an_outage,
    "HTTP-8.1 HTTP-8.2 HTTP-8.3" => a_personal_response_is_not_cached,
    "DATA-1.1 DATA-9" => values_are_json_and_some_keys_are_reserved,
];

const WRITING: &[Case<Site>] = cases![
    "LIFE-11.2" => a_logout_needs_the_secret,
    "LIFE-3.1" => both_deadlines_end_a_session,
    "LIFE-3.2" => a_refused_request_is_no_activity,
    "LIFE-13.1" => a_passive_read_is_no_activity,
    "LIFE-4.2" => a_lookup_deletes_an_expired_record,
    "REC-3.4" => an_update_keeps_an_unknown_field,
    "RENEW-3.2" => an_offered_secret_is_confirmed,
    "RENEW-4.3" => a_reused_secret_revokes_the_session,
    "HTTP-11" => cross_site_requests_are_refused,
    "HTTP-21" => a_foreign_form_does_not_pass_through_a_service_worker,
    "DATA-1.4" => a_value_of_another_type_fails_an_update_and_stays,
    "DATA-2.1 DATA-2.2" => parallel_writes_are_all_kept,
    "DATA-3" => updates_and_takes_are_atomic,
    "DATA-4.1" => a_slow_write_cannot_undo_a_logout,
    "DATA-5.1" => too_much_is_refused_and_changes_nothing,
    "LIFE-11.1 HTTP-9.1 HTTP-9.3" => a_logout_ends_the_session,
    "HTTP-3.3" => the_one_live_cookie_wins,
    "REC-2.2" => a_logout_deletes_an_unreadable_record,
    "HTTP-9.2" => only_a_logout_clears_the_cookie,
    "HTTP-9.2" => a_logout_without_a_cookie_clears_none,
    "LIFE-12.1" => a_logout_follows_a_replaced_token,
    "USER-1 USER-2.1 USER-2.2" => sessions_are_listed_and_revoked_within_their_user,
    "USER-3.1" => everyone_can_be_revoked,
    "LIFE-15.1" => a_stream_ends_with_its_session,
    "LIFE-15.3" => an_event_stream_is_ended_for_its_handler,
];

const ISSUING: &[Case<Site>] = cases![
    "HTTP-1.1 HTTP-1.2 LIFE-14.2" => the_cookie_has_its_attributes,
    "LIFE-1" => reading_starts_no_session,
    "TOK-3.2 DATA-4.3" => an_unissued_token_never_becomes_a_session,
    "LIFE-14.1" => a_remembered_cookie_lasts_to_the_deadline,
    "HTTP-8.4" => an_error_response_carries_the_cookie,
    "HTTP-8.4 HTTP-8.5" => caching_follows_the_use_of_the_session,
    "LIFE-10.3 DATA-4.2" => a_straggler_sets_no_cookie,
    "HTTP-10 DATA-6.1" => a_request_whose_cookie_was_withheld_sets_none,
    "LIFE-5.1 LIFE-5.2" => a_login_replaces_the_token,
    "FENCE-2.1 FENCE-2.2" => a_login_does_not_outlive_a_revocation,
    "LIFE-6.1" => data_carries_over_but_not_to_another_user,
    "LIFE-8.1" => a_double_click_signs_in_twice,
    "USER-4.1 USER-4.2" => the_cap_evicts_the_login_that_is_unused_for_longest,
    "LIFE-9.1 LIFE-9.3 LIFE-20.1 LIFE-20.3" => a_role_change_replaces_the_token,
    "LIFE-9.2" => a_route_can_require_a_recent_login,
    "LIFE-9.3" => a_slow_role_change_cannot_undo_a_logout,
    "RENEW-1.1 RENEW-1.2 RENEW-2.1" => of_parallel_requests_one_is_offered_a_secret,
    "RENEW-7" => a_copy_goes_on_at_home_and_is_caught_elsewhere,
    "RENEW-10" => a_stream_gets_no_renewed_cookie,
    "HTTP-4.2" => only_a_navigation_is_redirected,
    "HTTP-4.2" => a_service_workers_navigation_is_redirected,
    "HTTP-16.1 HTTP-16.2" => a_form_and_htmx_lead_back_to_their_page,
    "HTTP-19.1" => turbo_is_led_to_the_login_page,
    "HTTP-5" => next_stays_on_this_site,
    "HTTP-18.1" => a_visitor_leaves_the_session_cookie_alone,
    "HTTP-18.3" => the_first_writes_of_two_tabs_are_both_kept,
    "HTTP-12.1 HTTP-12.2" => a_form_token_belongs_to_its_session,
    "HTTP-15.1" => a_form_never_replaces_the_session_cookie,
    "HTTP-15.2" => two_live_cookies_do_not_lock_the_login_form,
    "DATA-7.1" => each_message_is_shown_once,
    "DATA-7.2" => a_message_follows_a_logout,
];

const IDENTITY: &[Case<Site>] = cases![
    "ID-1.3 ID-3.1" => a_pending_login_is_confirmed_by_any_click,
    "ID-1.1 ID-3.2" => a_revoked_pending_login_cannot_be_confirmed,
    "ID-4.1 ID-5.1 ID-5.2 ID-5.4" => an_impersonation_has_neither_the_actors_roles_nor_their_data,
];

const STEP_UP: &[Case<Site>] = cases![
    "STEP-1.1 STEP-3 STEP-4.1 STEP-4.2" => a_factor_replaces_the_token_and_counts_for_a_while,
];

const REALMS: &[Case<Site>] = cases![
    "REALM-1.1 REALM-1.2 REALM-2" => handles_and_owners_are_the_realms_own,
    "REALM-1.3" => a_body_of_another_realm_is_unreadable,
];

const PROVIDER_LOGOUT: &[Case<Site>] = cases![
    "PROV-2.1 PROV-2.2" => a_providers_logout_ends_its_own_logins,
];

const ADOPTION: &[Case<Site>] = cases![
    "ADOPT-5.3 ADOPT-6.1 ADOPT-7" => an_old_cookie_is_exchanged_for_a_token,
    "ADOPT-3.1 ADOPT-3.3" => parallel_requests_adopt_once,
    "ADOPT-3.3" => an_old_cookie_does_not_outlast_a_logout,
    "ADOPT-1.1 ADOPT-10.1" => a_login_outranks_an_old_cookie_and_its_logout_spends_that,
    "ADOPT-1.3" => an_old_login_inherits_a_visitors_data,
    "ADOPT-5.1" => a_short_id_is_not_adopted,
    "ADOPT-6.2 ADOPT-6.3" => the_old_cookie_ends_a_grace_after_the_new_one_is_used,
    "ADOPT-8.1 ADOPT-8.2" => an_adopted_login_is_never_recent,
];

const DEVICES: &[Case<Site>] = cases![
    "DEV-1.2 DEV-2.1 DEV-3.5" => a_key_is_registered_once,
    "DEV-2.1 DEV-4.1 DEV-4.4" => a_signature_of_another_key_is_refused,
    "DEV-3.1 DEV-3.3 DEV-3.4 DEV-6 DEV-8.2" => a_copied_cookie_gets_nowhere,
    "DEV-4.2 DEV-4.3 DEV-5.1 DEV-5.2" => a_proof_expires_and_is_refreshed,
];

const REFRESH: &[Case<Site>] = cases![
    "FRESH-1.2 FRESH-6.1" => of_parallel_requests_one_refreshes,
];

const CENSUS: &[Case<Site>] = cases![
    "ALL-1.1 ALL-2.2 ALL-2.3" => a_count_and_its_pages_cover_the_logins,
];

const ENCRYPTION: &[Case<Site>] = cases![
    "ENC-1 ENC-3.1" => an_encrypted_body_cannot_be_altered_or_moved,
];
