//! Validations a second, by wrk on loopback, with the validation log on.

use std::{process::Command, time::Duration};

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

pub fn rates(medium: &mut Vendor, mut large: Option<&mut Vendor>) {
    prepare(medium);
    large.as_deref_mut().map(prepare);
    let (mut empty, mut at_medium, mut at_large) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        empty.push(wrk(medium, "healthz"));
        at_medium.push(wrk(medium, "validate"));
        at_large.extend(large.as_deref().map(|large| wrk(large, "validate")));
    }
    let at_medium = median(at_medium);
    report("validate, medium, against /healthz (a second)", at_medium, median(empty), Target::AtLeast(0.6));
    if let Some(large) = large {
        report(
            "validate, large against medium (a second)",
            median(at_large),
            at_medium,
            Target::AtLeast(0.8),
        );
        let megabytes = peak_megabytes(large.server.as_ref().unwrap().0.id()).unwrap();
        report("the server, large, memory against its limit (MB)", megabytes, 1000.0, Target::AtMost(1.0));
    }
}

/// Starts the server anew, and waits until it has read its licenses.
fn prepare(vendor: &mut Vendor) {
    vendor.restart_server();
    let licenses = std::fs::read_to_string(vendor.path("licenses.csv")).unwrap();
    let path = |line: &str| {
        format!(
            "/api/v1/licensing/validate?dlid={}&product=base&domain={}\n",
            &line[..32],
            line.rsplit(',').next().unwrap()
        )
    };
    std::fs::write(vendor.path("validate"), licenses.lines().skip(1).map(path).collect::<String>()).unwrap();
    std::fs::write(vendor.path("healthz"), "/healthz\n").unwrap();
    std::fs::write(vendor.path("random.lua"), SCRIPT).unwrap();
    let metrics =
        || run(Command::new("curl").args(["-sS", "--noproxy", "*", &format!("{}/metrics", vendor.url())]));
    let filled = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(500));
        metrics().contains(&format!("keydesk_cached_licenses {}\n", vendor.size))
    });
    assert!(filled, "the server did not read its licenses");
}

fn wrk(vendor: &Vendor, paths: &str) -> f64 {
    let arguments = ["-t1", "-c64", "-d", SECONDS, "-s", "random.lua", &vendor.url(), "--", paths];
    let printed = run(Command::new("wrk").current_dir(vendor.path("")).args(arguments));
    assert!(!printed.contains("Non-2xx") && !printed.contains("Socket errors"), "{printed}");
    printed.split_once("Requests/sec:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}
