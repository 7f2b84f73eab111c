use typed_json_pointer::Limits;

use crate::output::Layout;

/// The options that every command takes.
pub struct Context {
    pub layout: Layout,
    pub limits: Limits,
}
