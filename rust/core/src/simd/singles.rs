//! A vector of `f32`, with twice the lanes of one of `f64`.

use super::{Bits, Isa, Vector};
use std::ops::{Add, Div, Mul, Sub};

/// One `f32` for each of twice as many replications as [`Lanes`](super::Lanes) holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singles<S: Isa> {
    simd: S,
    values: S::f32s,
    _align: [S::Align; 0],
}

impl<S: Isa> Singles<S> {
    pub const WIDTH: usize = S::F32_LANES;
    /// Whether a register holds them two to a word. The scalar backend has no such register.
    pub const AVAILABLE: bool = S::F32_LANES == 2 * S::F64_LANES && cfg!(target_endian = "little");

    #[inline(always)]
    fn with(self, values: S::f32s) -> Self {
        Self { values, ..self }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self { simd, values: simd.splat_f32s(value), _align: [] }
    }

    #[inline(always)]
    pub fn constant(self, value: f32) -> Self {
        Self::splat(self.simd, value)
    }

    /// The numbers whose bit patterns are the halves of these words, the low half first.
    #[inline(always)]
    pub fn from_bits(simd: S, bits: Bits<S>) -> Self {
        Self { simd, values: bytemuck::cast(bits.words), _align: [] }
    }

    #[inline(always)]
    pub fn to_bits(self) -> Bits<S> {
        Bits { simd: self.simd, words: bytemuck::cast(self.values) }
    }

    /// The values of the bit patterns, read as signed integers.
    #[inline(always)]
    pub fn integer_values(self) -> Self {
        self.with(self.simd.to_singles(bytemuck::cast(self.values)))
    }

    /// The difference of the bit patterns, read as integers.
    #[inline(always)]
    pub fn integer_sub(self, other: Self) -> Self {
        let [a, b] = [bytemuck::cast(self.values), bytemuck::cast(other.values)];
        self.with(bytemuck::cast(self.simd.sub_u32s(a, b)))
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[f32] {
        bytemuck::cast_slice(std::slice::from_ref(&self.values))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f32s(self.values))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(self.simd.min_f32s(self.values, other.values))
    }

    /// `then` in the lanes where `self < other`, and NaN in the rest.
    #[inline(always)]
    pub fn if_less_else_nan(self, other: Self, then: Self) -> Self {
        let mask = self.simd.less_than_f32s(self.values, other.values);
        self.with(self.simd.select_f32s(mask, then.values, self.simd.splat_f32s(f32::NAN)))
    }
}

impl<S: Isa> Vector<S> for Singles<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self::splat(simd, 0.0)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.with(self.simd.mul_add_e_f32s(self.values, factor.values, term.values))
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $op:ident;)*) => {$(
        impl<S: Isa> $trait for Singles<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$op(self.values, other.values))
            }
        }

        impl<S: Isa> $trait<f32> for Singles<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}

arithmetic! {
    Add add add_f32s;
    Sub sub sub_f32s;
    Mul mul mul_f32s;
    Div div div_f32s;
}
