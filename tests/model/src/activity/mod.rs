//! The model of reads that do not write.
//!
//! [`Shadowed`] shows that one server's operations cannot tell that touches are put off, and
//! [`TwoServers`] tries every interleaving of the calls that two servers make for one session.

mod servers;
mod shadow;

pub use self::servers::{Flaw, TwoServers};
pub use self::shadow::Shadowed;
