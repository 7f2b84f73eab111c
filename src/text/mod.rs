//! JSON text, without a tree.

mod decode;
mod scan;
