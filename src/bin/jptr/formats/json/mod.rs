pub mod compact;
pub mod diagnose;
pub mod spool;
pub mod style;
pub mod unique;
