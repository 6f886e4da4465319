//! The harness itself, on which the other browser tests rely.

use hallpass_servers::{Browser, Engine, in_each_engine};

use super::site::Site;

in_each_engine!(a_wait_outlasts_pages_that_are_being_left);

async fn a_wait_outlasts_pages_that_are_being_left(engine: Engine) {
    let browser = &Browser::of(engine, None).await;
    let site = Site::start(browser, |_| {}).await;
    // No driver foresees a timer's navigation, so its questions meet pages that are unloading.
    let restless = "<script>
        function hop() { setTimeout(() => location.reload(), sessionStorage.left % 5) }
        if (sessionStorage.left == 0) document.write('<p id=rest>Still</p>');
        else if (sessionStorage.left) onload = () => (sessionStorage.left--, hop());
    </script>";
    site.show(browser, restless).await;
    // The first reload may cut off this script's own answer.
    browser.client.execute("sessionStorage.left = 25; hop()", Vec::new()).await.ok();
    assert_eq!(browser.text_of("#rest").await, "Still");
}
