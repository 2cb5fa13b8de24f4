//! Run-time choice of vector instructions.
//!
//! Each kernel is written once over [`Lanes`] and compiled for every instruction set. pulp owns
//! the feature detection and the intrinsics, so this crate needs no `unsafe`.

/// Evaluates `$body` with `$simd` bound to the token of the active (or the given) backend.
macro_rules! dispatch {
    (|$simd:ident| $body:expr) => {
        dispatch!($crate::simd::Backend::active(), |$simd| $body)
    };
    ($backend:expr, |$simd:ident| $body:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx512($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx2($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Backend::Neon($simd) => $body,
            $crate::simd::Backend::Scalar($simd) => $body,
        }
    };
}

/// Compiles `$body` with the token's instructions. A function that the body calls must be
/// `#[inline(always)]` or use this macro itself; otherwise it is correct but very slow.
macro_rules! vectorized {
    ($simd:expr, $body:block) => {
        $crate::simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}

mod isa;
mod lanes;
mod singles;

pub use isa::Isa;
pub(crate) use lanes::Vector;
pub use lanes::{Bits, Lanes};
pub use pulp::Scalar;
pub(crate) use singles::Singles;

use crate::error::{Result, invalid};
use std::sync::OnceLock;

/// Compiles `body`, a closure marked `#[inline(always)]`, with the token's instructions.
///
/// The `FnOnce` bound matters: a closure of any other kind is reached through a shim that the
/// compiler may decline to inline, which would lose the instruction set.
#[inline(always)]
pub fn vectorize<S: Isa, T>(simd: S, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}

/// Plain numbers as one-lane vectors, for running a kernel on a single series.
pub(crate) fn scalars(values: &[f64]) -> Vec<Lanes<Scalar>> {
    values.iter().map(|&value| Lanes::splat(Scalar, value)).collect()
}

/// The inverse of [`scalars`].
pub(crate) fn numbers(values: &[Lanes<Scalar>]) -> Vec<f64> {
    values.iter().map(|value| value.sum()).collect()
}

/// The environment variable that forces a backend by its [`Backend::name`].
pub const BACKEND_VARIABLE: &str = "FCCM_SIMD";

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    /// Eight lanes.
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    /// Four lanes, with fused multiply-add.
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    /// Two lanes.
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    /// One lane, on any processor.
    Scalar(Scalar),
}

impl Backend {
    /// Every backend that runs here, widest first.
    pub fn available() -> Vec<Self> {
        let mut found = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            found.extend(pulp::x86::V4::try_new().map(Self::Avx512));
            found.extend(pulp::x86::V3::try_new().map(Self::Avx2));
        }
        #[cfg(target_arch = "aarch64")]
        found.extend(pulp::aarch64::Neon::try_new().map(Self::Neon));
        found.push(Self::Scalar(Scalar));
        found
    }

    /// The backend that [`BACKEND_VARIABLE`] names, or the widest if it is unset.
    ///
    /// # Errors
    /// If the variable names a backend that this processor lacks.
    pub fn from_environment() -> Result<Self> {
        let available = Self::available();
        let wanted = std::env::var(BACKEND_VARIABLE).unwrap_or_default().to_lowercase();
        match available.iter().find(|backend| wanted.is_empty() || backend.name() == wanted) {
            Some(&backend) => Ok(backend),
            None => {
                let names: Vec<_> = available.iter().map(|backend| backend.name()).collect();
                invalid(format!(
                    "{BACKEND_VARIABLE} is {wanted:?}, but this processor offers {}; \
                     choose one of those or unset it",
                    names.join(", ")
                ))
            }
        }
    }

    /// The backend in use, fixed at the first call. An unusable request falls back to scalar.
    pub fn active() -> Self {
        static ACTIVE: OnceLock<Backend> = OnceLock::new();
        *ACTIVE.get_or_init(|| Self::from_environment().unwrap_or(Self::Scalar(Scalar)))
    }

    /// `"avx512"`, `"avx2"`, `"neon"` or `"scalar"`.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Scalar(_) => "scalar",
        }
    }
}
