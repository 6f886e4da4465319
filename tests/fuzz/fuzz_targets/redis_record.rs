//! Whatever Redis returns decodes without a panic, to a record that encodes to the same.

#![no_main]

#[path = "../../../crates/hallpass-redis/src/layout.rs"]
#[allow(dead_code)]
mod layout;
#[path = "../../../crates/hallpass-redis/src/offsets.rs"]
#[allow(dead_code)]
mod offsets;

use hallpass::store::{Handle, Shard};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let handle = Handle::new(Shard::FIRST, [0; 16]);
    let record = layout::decode(handle, data.into());
    assert_eq!(layout::decode(handle, layout::encode(&record)).expires(), record.expires());
    assert_eq!(layout::decode(handle, layout::encode(&record)).data, record.data);
});
