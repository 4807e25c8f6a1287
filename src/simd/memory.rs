//! Large arrays, and hints to the cache.

use super::Lanes;
use bytemuck::Zeroable;

/// On huge pages where the system offers them: the sweeps read too many arrays at once for small ones.
pub fn zeroed_vec<T: Zeroable>(length: usize) -> Vec<T> {
    let mut vector = Vec::<T>::with_capacity(length);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 1 << 21;
        let start = vector.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        if let Some(bytes) = (length * size_of::<T>()).checked_sub(skipped) {
            // SAFETY: the range lies within the vector, and the advice changes no content.
            unsafe {
                libc::madvise(start.add(skipped).cast(), bytes / HUGE_PAGE * HUGE_PAGE, libc::MADV_HUGEPAGE)
            };
        }
    }
    vector.resize_with(length, T::zeroed);
    vector
}

/// Asks for a record to be brought into the cache, where the hardware would not guess that it is needed.
#[inline(always)]
pub fn prefetch<T>(record: Option<&T>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(record) = record {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        for line in 0..size_of::<T>().div_ceil(size_of::<Lanes>()) {
            // SAFETY: every x86-64 has this instruction, which only hints.
            unsafe {
                _mm_prefetch::<_MM_HINT_T1>(
                    std::ptr::from_ref(record).cast::<Lanes>().wrapping_add(line).cast(),
                )
            };
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = record;
}
