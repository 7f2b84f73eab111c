//! Reading the value that a pointer names.
//!
//! `walk` is the one loop that follows a pointer through a tree. When it fails, `error` describes
//! the place, with a "did you mean" from `suggest`. Readers that have no tree build the same errors
//! through `streamed`. `get` has the plain public calls, and `lenient`, `relative` and `trace` are
//! further ways to call the walker.

mod error;
mod get;
mod lenient;
mod relative;
pub(crate) mod streamed;
pub(crate) mod suggest;
mod trace;
pub(crate) mod walk;

pub(crate) use error::Found;
pub use error::{EvalError, EvalErrorKind};
pub use get::lookup;
pub use lenient::EvalOptions;
pub use relative::{RelativeError, RelativeTarget};
pub use trace::{Trace, TraceStep};
