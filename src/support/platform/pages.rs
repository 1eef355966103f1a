//! Memory for whole fields.

/// A list of default values, in huge pages where the system gives them on request. With small ones
/// a pass over a large grid spends a tenth of its time on finding them.
pub(crate) fn zeros<T: Clone + Default>(len: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(len);
    #[cfg(target_os = "linux")]
    prefer_huge_pages(values.spare_capacity_mut());
    values.resize(len, T::default());
    values
}

#[cfg(target_os = "linux")]
fn prefer_huge_pages<T>(memory: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let bytes = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: the range lies in `memory`, and this advice changes none of its contents. If the
        // kernel refuses, the pages stay small.
        unsafe {
            libc::madvise(
                start.wrapping_add(skipped).cast(),
                bytes,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}
