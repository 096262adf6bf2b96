//! A stable hash, for values that are stored in results and calendars.

/// The 128-bit FNV-1a hash, which unlike the standard library's is the same in every release.
pub(crate) fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> u128 {
    const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    (bytes.into_iter()).fold(BASIS, |hash, byte| {
        (hash ^ u128::from(byte)).wrapping_mul(PRIME)
    })
}
