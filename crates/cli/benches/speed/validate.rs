//! Validations a second, by wrk on loopback, with the validation log on.

use std::{process::Command, time::Duration};

use keydesk_core::license::LicenseAction;

use crate::{
    measure::{Target, median, peak_megabytes, report, run},
    vendor::Vendor,
};

const ROUNDS: usize = 5;
const SECONDS: &str = "3s";

/// Asks for a random one of the paths in a file. `/healthz` goes through it too, so that wrk's own work is the same.
/// The requests are one string, since a million small ones would make this a measure of Lua's garbage collector.
const SCRIPT: &str = r#"
local all, starts = "", {}
function init(arguments)
  local requests, at = {}, 1
  for path in io.lines(arguments[1]) do
    requests[#requests + 1] = "GET " .. path .. " HTTP/1.1\r\nHost: localhost\r\n\r\n"
    starts[#requests], at = at, at + #requests[#requests]
  end
  starts[#requests + 1], all, requests = at, table.concat(requests), nil
  collectgarbage()
  math.randomseed(os.time())
end
function request()
  local n = math.random(#starts - 1)
  return all:sub(starts[n], starts[n + 1] - 1)
end
"#;

/// The server has never run before, and is not restarted.
pub async fn after_changes(size: usize) {
    let mut vendor = Vendor::imported(size, 1).await;
    write_requests(&vendor);
    let measure = |vendor: &Vendor, name: &str| {
        std::thread::sleep(Duration::from_secs(10));
        let (valid, empty): (Vec<_>, Vec<_>) =
            (0..3).map(|_| (wrk(vendor, "validate"), wrk(vendor, "healthz"))).unzip();
        report(
            &format!("the same, 10 s after {name} (a second)"),
            median(valid),
            median(empty),
            Target::AtLeast(0.8),
        );
    };
    vendor.go_online().await;
    measure(&vendor, "the import");
    vendor.change_all(LicenseAction::Renew).await;
    vendor.sync().await;
    measure(&vendor, "a bulk change");
}

pub fn rates(medium: &mut Vendor, mut large: Option<&mut Vendor>) {
    for vendor in [Some(&mut *medium), large.as_deref_mut()].into_iter().flatten() {
        vendor.restart_server();
        write_requests(vendor);
        vendor.wait_until_cached();
    }
    let (mut empty, mut at_medium, mut at_large) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        empty.push(wrk(medium, "healthz"));
        at_medium.push(wrk(medium, "validate"));
    }
    let at_medium = median(at_medium);
    if let Some(large) = large {
        at_large.extend((0..ROUNDS).map(|_| wrk(large, "validate")));
        report(
            "validate, large against medium (a second)",
            median(at_large),
            at_medium,
            Target::AtLeast(0.8),
        );
        let megabytes = peak_megabytes(large.server.as_ref().unwrap().0.id()).unwrap();
        report("the server, large, memory against its limit (MB)", megabytes, 400.0, Target::AtMost(1.0));
        large.stop_server();
    }
    report("validate, medium, against /healthz (a second)", at_medium, median(empty), Target::AtLeast(0.8));
    medium.stop_server();
}

fn write_requests(vendor: &Vendor) {
    let path =
        |(key, domain)| format!("/api/v1/licensing/validate?dlid={key}&product=base&domain={domain}\n");
    std::fs::write(vendor.path("validate"), vendor.sites().into_iter().map(path).collect::<String>())
        .unwrap();
    std::fs::write(vendor.path("healthz"), "/healthz\n").unwrap();
    std::fs::write(vendor.path("random.lua"), SCRIPT).unwrap();
}

fn wrk(vendor: &Vendor, paths: &str) -> f64 {
    let arguments = ["-t1", "-c64", "-d", SECONDS, "-s", "random.lua", &vendor.url(), "--", paths];
    let printed = run(Command::new("wrk").current_dir(vendor.path("")).args(arguments));
    assert!(!printed.contains("Non-2xx") && !printed.contains("Socket errors"), "{printed}");
    printed.split_once("Requests/sec:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}
