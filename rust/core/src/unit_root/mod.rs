//! Statistics that tell a stochastic trend from a deterministic one.

mod adf;
mod bai_perron;
mod breitung;
mod burg;
mod classical;
mod dfgls;
mod fccm;
mod fccm_bounds;
mod hegy;
mod kpss;
mod lee_strazicich;
mod long_run;
mod null;
mod options;
mod perron;
mod phillips_perron;
mod qmin;
mod regression;
mod rule;
mod segments;
mod sieve;
pub mod trend;
mod zivot_andrews;

pub use adf::Adf;
pub use bai_perron::{BaiPerron, Partition};
pub use breitung::Breitung;
pub use classical::{Classical, Test};
pub use dfgls::DfGls;
pub use fccm::Fccm;
pub use hegy::{Hegy, HegyColumn};
pub use kpss::Kpss;
pub use lee_strazicich::{LeeStrazicich, LmSearch};
pub use options::{Column, Criterion, Lags, Options, Outcome, UnitRootTest};
pub use perron::{KnownBreak, Perron};
pub use phillips_perron::PhillipsPerron;
pub use qmin::{LikelihoodRatio, Qmin};
pub use rule::{Form, Output};
pub use sieve::Sieve;
pub use zivot_andrews::{Break, BreakSearch, ZivotAndrews};

use crate::error::{Result, from_json, invalid};
use std::sync::Arc;

/// The test of this name. `options` is a JSON object with the fields of its constructor's
/// arguments, so a new test reaches Python with no binding of its own.
///
/// # Errors
/// If there is no such test, or its constructor refuses the options.
pub fn by_name(name: &str, options: &str) -> Result<Arc<dyn UnitRootTest>> {
    Ok(match name {
        "adf" => Arc::new(Adf::new(from_json(options)?)?),
        "breitung" => Arc::new(Breitung::new(from_json(options)?)?),
        "dfgls" => Arc::new(DfGls::new(from_json(options)?)?),
        "kpss" => Arc::new(Kpss::new(from_json(options)?)?),
        "lee-strazicich" => Arc::new(LeeStrazicich::new(from_json(options)?, from_json(options)?)?),
        "perron" => Arc::new(Perron::new(from_json(options)?, from_json(options)?)?),
        "pp" => Arc::new(PhillipsPerron::new(from_json(options)?)?),
        "zivot-andrews" => Arc::new(ZivotAndrews::new(from_json(options)?, from_json(options)?)?),
        _ => return invalid(format!("there is no unit-root test named {name:?}")),
    })
}

/// The HEGY test from a JSON object with the arguments of [`Hegy::new`].
///
/// # Errors
/// Those of that constructor.
pub fn hegy_from(options: &str) -> Result<Hegy> {
    from_json::<Hegy>(options)?.checked()
}
