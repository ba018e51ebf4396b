//! What people type, and the names that prove a site to be no live one.

use keydesk_core::{Code, Domain, is_staging_folder, time, typed_date};

use crate::vendor::at;

#[test]
fn a_date_is_read_as_people_type_it() {
    let read = |text| typed_date::expiry(text, at("2027-01-31").date_naive()).map(time::expiry_words);
    for (text, day) in [
        ("30 days", "2027-03-02"),
        (" In 1 Day", "2027-02-01"),
        ("+2 weeks", "2027-02-14"),
        ("1 month", "2027-02-28"),
        ("2 years", "2029-01-31"),
        ("today", "2027-01-31"),
        ("tomorrow", "2027-02-01"),
        ("20 Jan 2027", "2027-01-20"),
        ("5 september 2027", "2027-09-05"),
        ("5. Sept. 2027", "2027-09-05"),
        ("Jan 20, 2027", "2027-01-20"),
        ("2027-06-30", "2027-06-30"),
        ("2027-06-30T12:00:00.5Z", "2027-06-30 12:00 UTC"),
        ("Never", "never"),
    ] {
        assert_eq!(read(text).as_deref(), Ok(day), "{text}");
    }
    for text in [
        "1/2/2027",
        "20 Jan",
        "20 Jan 27",
        "31 Feb 2027",
        "0 days",
        "30",
        "999999999 weeks",
        "20 Jan 3027",
        "",
    ] {
        assert_eq!(read(text).map_err(|error| error.code), Err(Code::InvalidDate), "{text}");
    }
}

#[test]
fn a_hosts_staging_name_is_free_and_its_live_name_is_not() {
    let is_free = |name: &&str| name.parse::<Domain>().unwrap().is_development();
    let free = [
        "staging2.shop.example",
        "dev-01.shop.example",
        "dev-shop.pantheonsite.io",
        "test-shop.pantheonsite.io",
        "staging-shop.kinsta.cloud",
        "stg-shop-staging.kinsta.cloud",
        "shop.flywheelstaging.com",
        "staging.shop.flywheelsites.com",
        "shop.ddev.site",
        "shop.lndo.site",
        "shop.staging.wpengine.com",
    ];
    let live = [
        "live-shop.pantheonsite.io",
        "shop.kinsta.cloud",
        "shop.flywheelsites.com",
        "staging2.com",
        "dev-tools.shop.example",
        "stagecoach.shop.example",
        "myddev.site",
        "2.shop.example",
    ];
    assert_eq!((free.into_iter().find(|name| !is_free(name)), live.into_iter().find(is_free)), (None, None));
}

#[test]
fn only_a_folder_with_a_staging_name_is_a_copy() {
    for copy in [
        "https://shop.example/staging/",
        "shop.example/Dev",
        "http://shop.example:8080/sites/stage2/index.php",
    ] {
        assert!(is_staging_folder(copy), "{copy}");
    }
    for live in [
        "shop.example",
        "https://staging/",
        "https://shop.example/",
        "shop.example/stagecoach",
        "shop.example/?next=/dev",
    ] {
        assert!(!is_staging_folder(live), "{live}");
    }
}
