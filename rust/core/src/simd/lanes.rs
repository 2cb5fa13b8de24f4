//! A vector of `f64` with ordinary arithmetic, and its bit pattern.

use super::Isa;
use crate::interrupt::stretches;
use std::ops::{
    Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, MulAssign, Neg, Shl, Shr, Sub, SubAssign,
};

/// One `f64` for each lane. In a simulation, a lane is a replication.
#[derive(Clone, Copy, Debug)]
pub struct Lanes<S: Isa> {
    simd: S,
    values: S::f64s,
    _align: [S::Align; 0],
}

impl<S: Isa> Lanes<S> {
    /// The number of lanes.
    pub const WIDTH: usize = S::F64_LANES;

    #[inline(always)]
    pub(crate) fn new(simd: S, values: S::f64s) -> Self {
        Self { simd, values, _align: [] }
    }

    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self::new(simd, simd.splat_f64s(value))
    }

    /// A buffer of `len` zero vectors.
    pub fn zeros(simd: S, len: usize) -> Vec<Self> {
        let mut buffer = Vec::with_capacity(len);
        // The system takes seconds to hand over gigabytes, so this too can be interrupted.
        for stretch in stretches(0..len, Self::WIDTH) {
            buffer.resize(stretch.end, Self::splat(simd, 0.0));
        }
        buffer
    }

    /// The first [`Self::WIDTH`] values of a slice.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        let bytes = bytemuck::cast_slice(&values[..Self::WIDTH]);
        Self::new(simd, bytemuck::pod_read_unaligned(bytes))
    }

    /// A constant of the same instruction set as `self`.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// The lanes as a slice.
    #[inline(always)]
    pub fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(std::slice::from_ref(&self.values))
    }

    /// The lanes as a mutable slice.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.values))
    }

    /// Applies a scalar function to each lane.
    #[inline(always)]
    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        for lane in self.lanes_mut() {
            *lane = function(*lane);
        }
        self
    }

    /// `self * factor + term`, fused where the hardware can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self::new(self.simd, self.simd.mul_add_e_f64s(self.values, factor.values, term.values))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::new(self.simd, self.simd.sqrt_f64s(self.values))
    }

    /// The absolute value.
    #[inline(always)]
    pub fn abs(self) -> Self {
        // pulp's own goes through a function that is not always inlined.
        (self.to_bits() & (u64::MAX >> 1)).to_lanes()
    }

    /// The smaller of each pair.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::new(self.simd, self.simd.min_f64s(self.values, other.values))
    }

    /// The larger of each pair.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::new(self.simd, self.simd.max_f64s(self.values, other.values))
    }

    /// `then` in the lanes where `self < other`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mask = self.simd.less_than_f64s(self.values, other.values);
        Self::new(self.simd, self.simd.select_f64s(mask, then.values, otherwise.values))
    }

    /// Whether some lane is above zero; NaN is not.
    #[inline(always)]
    pub fn any_positive(self) -> bool {
        self.lanes().iter().fold(false, |any, &lane| any | (lane > 0.0))
    }

    /// The sum over the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.values)
    }

    /// The bit pattern.
    #[inline(always)]
    pub fn to_bits(self) -> Bits<S> {
        Bits { simd: self.simd, words: bytemuck::cast(self.values) }
    }
}

/// What a kernel needs of a vector, to serve in either precision.
pub(crate) trait Vector<S>: Copy + Add<Output = Self> + Mul<Output = Self> {
    fn zero(simd: S) -> Self;

    /// `self * factor + term`, fused where the hardware can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
}

impl<S: Isa> Vector<S> for Lanes<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self::splat(simd, 0.0)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self::mul_add(self, factor, term)
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $op:ident $(, $assign:ident $assign_method:ident)?;)*) => {$(
        impl<S: Isa> $trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.simd, self.simd.$op(self.values, other.values))
            }
        }

        impl<S: Isa> $trait<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }

        $(impl<S: Isa> $assign for Lanes<S> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                *self = (*self).$method(other);
            }
        })?
    )*};
}

arithmetic! {
    Add add add_f64s, AddAssign add_assign;
    Sub sub sub_f64s, SubAssign sub_assign;
    Mul mul mul_f64s, MulAssign mul_assign;
    Div div div_f64s;
}

impl<S: Isa> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(self.simd, self.simd.neg_f64s(self.values))
    }
}

/// One `u64` for each lane. Addition wraps.
#[derive(Clone, Copy, Debug)]
pub struct Bits<S: Isa> {
    pub(super) simd: S,
    pub(super) words: S::u64s,
}

impl<S: Isa> Bits<S> {
    /// The same word in every lane.
    #[inline(always)]
    pub fn splat(simd: S, word: u64) -> Self {
        Self { simd, words: simd.splat_u64s(word) }
    }

    /// The lanes as a mutable slice.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.words))
    }

    /// Each word rotated left.
    #[inline(always)]
    pub fn rotate_left(self, bits: u32) -> Self {
        (self << bits) | (self >> (64 - bits))
    }

    /// The numbers that have this bit pattern.
    #[inline(always)]
    pub fn to_lanes(self) -> Lanes<S> {
        Lanes::new(self.simd, bytemuck::cast(self.words))
    }
}

macro_rules! bitwise {
    ($($trait:ident $method:ident $op:ident;)*) => {$(
        impl<S: Isa> $trait for Bits<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { simd: self.simd, words: self.simd.$op(self.words, other.words) }
            }
        }

        impl<S: Isa> $trait<u64> for Bits<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: u64) -> Self {
                self.$method(Self::splat(self.simd, other))
            }
        }
    )*};
}

bitwise! {
    Add add add_u64s;
    BitAnd bitand and_u64s;
    BitOr bitor or_u64s;
    BitXor bitxor xor_u64s;
}

impl<S: Isa> Shl<u32> for Bits<S> {
    type Output = Self;
    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self { simd: self.simd, words: self.simd.shift_left(self.words, bits) }
    }
}

impl<S: Isa> Shr<u32> for Bits<S> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self { simd: self.simd, words: self.simd.shift_right(self.words, bits) }
    }
}
