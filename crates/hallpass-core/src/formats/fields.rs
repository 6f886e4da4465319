//! The tagged fields that version 2 adds to a body.
//!
//! A reader must understand a field with an odd tag, or refuse the body. One with an even tag that
//! it does not know, it keeps as it is. So a new field needs no new version.

use alloc::vec::Vec;

use crate::formats::names::Realm;
use crate::formats::wire::Reader;

const REALM: u8 = 1;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fields {
    pub(crate) realm: Option<Realm>,
    /// What a later release wrote, and allows this one to ignore.
    ignored: Vec<(u8, Vec<u8>)>,
}

impl Fields {
    /// Each field that is present, in the order of their tags.
    pub(crate) fn tagged(&self) -> Vec<(u8, Vec<u8>)> {
        let known = [(REALM, self.realm.map(|realm| realm.0.to_vec()))];
        let mut fields = self.ignored.clone();
        fields.extend(known.into_iter().filter_map(|(tag, value)| Some((tag, value?))));
        fields.sort();
        fields
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let (mut fields, mut previous) = (Self::default(), None);
        for _ in 0..input.u8().filter(|count| *count > 0)? {
            let tag = input.u8().filter(|tag| previous < Some(*tag))?;
            let mut value = Reader(input.bytes()?);
            match tag {
                REALM => fields.realm = Some(Realm(value.array()?)),
                _ if tag.is_multiple_of(2) => fields.ignored.push((tag, value.rest().into())),
                _ => return None,
            }
            value.0.is_empty().then_some(())?;
            previous = Some(tag);
        }
        Some(fields)
    }
}
