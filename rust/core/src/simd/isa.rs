//! The little that kernels need from an instruction set beyond what pulp offers.

use std::fmt::Debug;

/// An instruction set's token: holding one proves that the processor has it.
pub trait Isa: pulp::Simd {
    /// A type aligned like a register, so that no load from a buffer straddles two cache lines.
    type Align: Copy + Debug + Send + Sync;

    /// Each word shifted left.
    #[inline(always)]
    fn shift_left(self, mut words: Self::u64s, bits: u32) -> Self::u64s {
        for word in bytemuck::cast_slice_mut::<_, u64>(std::slice::from_mut(&mut words)) {
            *word <<= bits;
        }
        words
    }

    /// Each word shifted right.
    #[inline(always)]
    fn shift_right(self, mut words: Self::u64s, bits: u32) -> Self::u64s {
        for word in bytemuck::cast_slice_mut::<_, u64>(std::slice::from_mut(&mut words)) {
            *word >>= bits;
        }
        words
    }

    /// Each integer as the nearest `f32`.
    #[inline(always)]
    fn to_singles(self, integers: Self::i32s) -> Self::f32s {
        let mut singles: Self::f32s = bytemuck::cast(integers);
        for single in bytemuck::cast_slice_mut::<_, f32>(std::slice::from_mut(&mut singles)) {
            *single = single.to_bits() as i32 as f32;
        }
        singles
    }

    /// Hints that the cache line of `value` will soon be read.
    #[inline(always)]
    fn prefetch(self, _value: &f64) {}
}

macro_rules! isa {
    ($(
        $(#[$only:meta])? $token:ty => $align:ident($bytes:literal)
        $(, $feature:ident: $left:ident $right:ident, $floats:ident: $convert:ident)?;
    )*) => {$(
        $(#[$only])?
        #[derive(Clone, Copy, Debug)]
        #[repr(align($bytes))]
        pub struct $align;

        $(#[$only])?
        impl Isa for $token {
            type Align = $align;
            $(
                #[inline(always)]
                fn shift_left(self, words: Self::u64s, bits: u32) -> Self::u64s {
                    let count = pulp::cast([u64::from(bits), 0]);
                    pulp::cast(self.$feature.$left(pulp::cast(words), count))
                }

                #[inline(always)]
                fn shift_right(self, words: Self::u64s, bits: u32) -> Self::u64s {
                    let count = pulp::cast([u64::from(bits), 0]);
                    pulp::cast(self.$feature.$right(pulp::cast(words), count))
                }

                #[inline(always)]
                fn to_singles(self, integers: Self::i32s) -> Self::f32s {
                    pulp::cast(self.$floats.$convert(pulp::cast(integers)))
                }

                #[inline(always)]
                fn prefetch(self, value: &f64) {
                    const HINT: i32 = std::arch::x86_64::_MM_HINT_T1;
                    self.sse._mm_prefetch::<HINT>(std::ptr::from_ref(value).cast());
                }
            )?
        }
    )*};
}

// On x86 the shifts are named outright: left to itself, the compiler rotates lane by lane, which
// halves the speed of a simulation.
isa! {
    #[cfg(target_arch = "x86_64")]
    pulp::x86::V4 => Avx512Register(64),
        avx512f: _mm512_sll_epi64 _mm512_srl_epi64, avx512f: _mm512_cvtepi32_ps;
    #[cfg(target_arch = "x86_64")]
    pulp::x86::V3 => Avx2Register(32),
        avx2: _mm256_sll_epi64 _mm256_srl_epi64, avx: _mm256_cvtepi32_ps;
    #[cfg(target_arch = "aarch64")]
    pulp::aarch64::Neon => NeonRegister(16);
    pulp::Scalar => ScalarRegister(8);
    // Emulated widths let any machine test the logic of the two- and eight-lane paths.
    #[cfg(test)]
    pulp::Scalar128b => TwoLanes(16);
    #[cfg(test)]
    pulp::Scalar512b => EightLanes(64);
}
