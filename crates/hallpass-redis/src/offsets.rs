//! Every offset and width of the stored bytes and of the scripts' arguments, named once.
//!
//! Rust reads and writes through these constants, and `script.rs` puts them into the Lua.

/// `WIDTH` bytes at a fixed place.
#[derive(Clone, Copy)]
pub(crate) struct Field<const WIDTH: usize> {
    offset: usize,
}

/// A field's place, for the scripts.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) offset: usize,
    pub(crate) width: usize,
}

/// Declares groups of fields that follow each other, and after a `;` names for runs of them.
macro_rules! groups {
    ($(
        $(#[$doc:meta])*
        $group:ident {
            $($field:ident: $width:expr),+ $(; $($run:ident = $first:ident..=$last:ident),+)?
        }
    )+) => {
        $(
            $(#[$doc])*
            pub(crate) mod $group {
                use super::*;
                groups!(@fields 0; $($field: $width,)+);
            }
        )+

        /// The place of `GROUP.FIELD`, or of a whole `GROUP`, named in lower case.
        pub(crate) fn span(name: &str) -> Option<Span> {
            let (group, field) = name.split_once('.').unwrap_or((name, ""));
            match (group, field.to_uppercase().as_str()) {
                $(
                    (stringify!($group), "") => Some(Span { offset: 0, width: $group::WIDTH }),
                    $((stringify!($group), stringify!($field)) => Some($group::$field.span()),)+
                    $($((stringify!($group), stringify!($run)) => {
                        Some($group::$first.span().through($group::$last.span()))
                    })+)?
                )+
                _ => None,
            }
        }
    };
    (@fields $offset:expr;) => { pub(crate) const WIDTH: usize = $offset; };
    (@fields $offset:expr; $field:ident: $width:expr, $($rest:tt)*) => {
        pub(crate) const $field: Field<{ $width }> = Field { offset: $offset };
        groups!(@fields $field.offset + $width; $($rest)*);
    };
}

/// Microseconds. Lua's numbers hold them exactly, since they are below 2⁵³.
pub(crate) const TIME_WIDTH: usize = 7;
const DIGEST_WIDTH: usize = 16;

groups! {
    /// The start of a record. The `GATE` is what a touch must match, and the `FILING` is what the
    /// record shares with its entry.
    record {
        VERSION: 1, SEALED: 1, GUARD: DIGEST_WIDTH, ACTIVE: TIME_WIDTH, IDLE: TIME_WIDTH,
        OWNER: DIGEST_WIDTH, UNTIL: TIME_WIDTH, REVISION: 8, WRITES: 4, BODY_LENGTH: 2;
        GATE = VERSION..=GUARD, FILING = OWNER..=UNTIL
    }
    /// After the body: a count, and that many ids of recent writes.
    recent { COUNT: 1, ID: 8 }
    /// The lengths in front of each key and each value of the data.
    item { KEY_LENGTH: 2, VALUE_LENGTH: 4 }
    /// The index member that files a record under its owner. Its kind is `o`.
    entry { KIND: 1, OWNER: DIGEST_WIDTH, UNTIL: TIME_WIDTH, ID: DIGEST_WIDTH }
    /// The index member that files a record under its deadline. Its kind is `t`.
    expiry { KIND: 1, UNTIL: TIME_WIDTH, OWNER: DIGEST_WIDTH, ID: DIGEST_WIDTH }
    /// One load in the argument of `load.lua`. `NOW` is 0 without a touch.
    load {
        ID: DIGEST_WIDTH, WANTS_DATA: 1, VERSION: 1, SEALED: 1, GUARD: DIGEST_WIDTH,
        NOW: TIME_WIDTH;
        GATE = VERSION..=GUARD
    }
    /// A time that is an argument by itself.
    time { MICROS: TIME_WIDTH }
}

impl<const WIDTH: usize> Field<WIDTH> {
    pub(crate) fn get(self, bytes: &[u8]) -> Option<[u8; WIDTH]> {
        bytes.get(self.offset..)?.first_chunk().copied()
    }

    /// `bytes` has the width of the field's group.
    pub(crate) fn put(self, bytes: &mut [u8], value: [u8; WIDTH]) {
        if let Some(place) = bytes.get_mut(self.offset..).and_then(<[u8]>::first_chunk_mut) {
            *place = value;
        }
    }

    pub(crate) const fn width(self) -> usize {
        WIDTH
    }

    fn span(self) -> Span {
        Span { offset: self.offset, width: WIDTH }
    }
}

impl Span {
    fn through(self, last: Self) -> Self {
        Self { offset: self.offset, width: last.offset + last.width - self.offset }
    }
}
