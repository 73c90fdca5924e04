//! Telling whoever waits on a long job how far it is.

use std::cell::RefCell;
use std::rc::Rc;

/// It is given the name of a stage of the work, and the fraction of that stage which is done.
type Listener = Rc<dyn Fn(&str, f32)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Runs `work`, and tells `listener` the stage that the library's long loops on this thread are in, and the fraction of that
/// stage which is done.
#[doc(hidden)]
pub fn with_progress<T>(listener: impl Fn(&str, f32) + 'static, work: impl FnOnce() -> T) -> T {
    let earlier = LISTENER.replace(Some(Rc::new(listener)));
    let result = work();
    LISTENER.set(earlier);
    result
}

pub(crate) fn report(stage: &str, fraction: f32) {
    if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
        listener(stage, fraction.clamp(0.0, 1.0));
    }
}
