//! Finds what serde_json writes without complaint, and then reads back changed or not at all.

use std::fmt::Display;

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

/// serde_json reads no deeper than this.
const MAX_DEPTH: u8 = 127;

type Outcome<T = ()> = Result<T, Error>;

/// A serializer that writes nothing, and fails for such a value.
#[derive(Clone, Copy, Default)]
pub(super) struct Lossless {
    depth: u8,
    /// Whether a `null` here would be read as the `None` of an enclosing `Some`.
    is_in_some: bool,
}

impl Lossless {
    fn inside(self, levels: u8) -> Outcome<Self> {
        match self.depth + levels {
            depth @ ..=MAX_DEPTH => Ok(Self { depth, is_in_some: false }),
            _ => Err(Error::custom(format_args!("it is nested more than {MAX_DEPTH} levels deep"))),
        }
    }
}

macro_rules! exact {
    ($($method:ident($($kind:ty),+))+) => {$(
        fn $method(self, $(_: $kind),+) -> Outcome {
            Ok(())
        }
    )+};
}

macro_rules! nested {
    ($($method:ident($($kind:ty),+) by $levels:literal)+) => {$(
        fn $method(self, $(_: $kind),+) -> Outcome<Self> {
            self.inside($levels)
        }
    )+};
}

impl Serializer for Lossless {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    exact! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_unit_variant(&'static str, u32, &'static str)
    }

    nested! {
        serialize_seq(Option<usize>) by 1
        serialize_map(Option<usize>) by 1
        serialize_tuple(usize) by 1
        serialize_tuple_struct(&'static str, usize) by 1
        serialize_struct(&'static str, usize) by 1
        serialize_tuple_variant(&'static str, u32, &'static str, usize) by 2
        serialize_struct_variant(&'static str, u32, &'static str, usize) by 2
    }

    fn serialize_f32(self, number: f32) -> Outcome {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Outcome {
        number.is_finite().then_some(()).ok_or_else(|| Error::custom("JSON has no NaN or infinity"))
    }

    fn serialize_unit(self) -> Outcome {
        match self.is_in_some {
            true => Err(Error::custom("a `Some` around a null would be read as `None`")),
            false => Ok(()),
        }
    }

    fn serialize_none(self) -> Outcome {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Outcome {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        value.serialize(Self { is_in_some: true, ..self })
    }

    fn serialize_bytes(self, _: &[u8]) -> Outcome {
        self.inside(1).map(drop)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Outcome {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        value: &T,
    ) -> Outcome {
        value.serialize(self.inside(1)?)
    }

    fn collect_str<T: Display + ?Sized>(self, _: &T) -> Outcome {
        Ok(())
    }
}

macro_rules! compound {
    ($($name:ident { $($method:ident($($key:ty)?))+ })+) => {$(
        impl ser::$name for Lossless {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? part: &T) -> Outcome {
                part.serialize(*self)
            })+

            fn end(self) -> Outcome {
                Ok(())
            }
        }
    )+};
}

compound! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(&'static str) }
    SerializeStructVariant { serialize_field(&'static str) }
}
