//! Every order of one browser's requests, responses and store calls, with lost responses and commits
//! whose outcome is unknown.

use hallpass_core::WhenFull::{Evict, Reject};
use hallpass_model::Browsing;
use hallpass_model::Click::{self, *};
use stateright::{Checker, Model};

/// The count of distinct states, or what was broken and how.
fn explore(model: Browsing) -> Result<usize, String> {
    let checker = model.checker().threads(2).spawn_bfs().join();
    let Some(path) = checker.discovery("promises") else { return Ok(checker.unique_state_count()) };
    let broken = checker.model().verdict(path.last_state()).unwrap();
    Err(format!("{broken} after {:?}", path.into_actions()))
}

fn holds(history: &'static [Click], clicks: &'static [Click], budgets: &[(u8, u8, u8)]) {
    for (when_full, budget) in
        [Evict, Reject].into_iter().flat_map(|it| budgets.iter().map(move |budget| (it, *budget)))
    {
        let states = explore(Browsing::new(when_full, history, clicks, budget));
        println!("{history:?}, {when_full:?}, {budget:?}: {states:?} distinct states");
        assert!(states.unwrap() > 100, "the model has shrunk");
    }
}

// spec: INV-1, INV-5, INV-8, INV-12, INV-13, LIFE-22
#[test]
fn a_signed_in_browser_stays_signed_in_through_every_replacement() {
    let clicks = &[Write, Login, Roles, Factor, Rotate, Impersonate, Logout, Revoke];
    holds(&[Login, Write], clicks, &[(2, 2, 1), (2, 1, 0)]);
    holds(&[Login, Write], &[Write, Login, Roles, Rotate, Revoke], &[(3, 1, 0)]);
}

// spec: INV-5, INV-7, INV-8, INV-13, LIFE-22
#[test]
fn a_visitor_gets_one_session_with_the_cart() {
    holds(&[Write], &[Write, Login, Rotate, Logout], &[(2, 2, 1), (2, 1, 0)]);
    holds(&[Write], &[Write, Login], &[(3, 1, 0)]);
}

// spec: INV-8, INV-9, INV-12, LIFE-22
#[test]
fn a_second_factor_is_confirmed_once() {
    let clicks = &[Write, Confirm, Logout, Revoke];
    holds(&[Write, Pending], clicks, &[(2, 2, 1)]);
    holds(&[Login, Write, Pending], clicks, &[(2, 2, 1), (3, 1, 0)]);
}

#[test]
fn a_server_that_hands_out_no_spare_is_found() {
    let model = Browsing::new(Evict, &[Login], &[Factor], (1, 1, 0)).without_spares();
    assert!(explore(model).unwrap_err().starts_with("INV-8"));
}
