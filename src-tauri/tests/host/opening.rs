use std::time::Duration;

use keydesk_core::{Code, Error};
use keydesk_desktop::opening::within;
use tokio::sync::oneshot;

const AMPLE: Duration = Duration::from_secs(60);

#[tokio::test]
async fn a_panic_while_opening_is_an_error_that_quotes_it() {
    let error = within::<()>(AMPLE, async { panic!("no such drive") }).await.unwrap_err();
    assert!(error.message.contains("no such drive"), "{error}");
}

#[tokio::test]
async fn an_answer_or_an_error_comes_through_as_it_is() {
    assert_eq!(within(AMPLE, async { Ok(7) }).await, Ok(7));
    assert_eq!(within::<()>(AMPLE, async { Err(Error::invalid("No.")) }).await, Err(Error::invalid("No.")));
}

#[tokio::test]
async fn work_that_takes_too_long_is_reported_and_still_finishes() {
    let ((release, released), (finish, finished)) = (oneshot::channel(), oneshot::channel());
    let slow = async { Ok(finish.send(released.await)) };
    assert_eq!(within(Duration::from_millis(10), slow).await.unwrap_err().code, Code::Timeout);
    release.send("upgraded").unwrap();
    assert_eq!(finished.await, Ok(Ok("upgraded")));
}
