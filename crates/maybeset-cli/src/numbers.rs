//! Numbers as people type them.

use std::time::Duration;

const DECIMAL: [(&str, u64); 4] =
    [("k", 1_000), ("m", 1_000_000), ("g", 1_000_000_000), ("t", 1_000_000_000_000)];
const BINARY: [(&str, u64); 4] =
    [("ki", 1 << 10), ("mi", 1 << 20), ("gi", 1 << 30), ("ti", 1 << 40)];
const MILLISECONDS: [(&str, u64); 6] = [
    ("ms", 1),
    ("s", 1_000),
    ("m", 60_000),
    ("h", 3_600_000),
    ("d", 86_400_000),
    ("w", 604_800_000),
];

/// `10M`, `1e7` or `10_000_000`.
pub fn count(text: &str) -> Result<u64, &'static str> {
    let count = scaled(&normalise(text), &DECIMAL).filter(|&(count, exact)| exact && count > 0);
    count.map(|(count, _)| count).ok_or("expected a whole number from 1 up, such as 10M or 1e7")
}

/// `512MiB`, `512MB` or a number of bytes.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let text = normalise(text);
    let size = scaled(text.strip_suffix('b').unwrap_or(&text), &[BINARY, DECIMAL].concat());
    size.map(|(size, _)| size)
        .filter(|&size| size > 0)
        .ok_or("expected a size such as 512MiB or 2GB")
}

/// `0.001`, `1e-3` or `0.1%`, which all give the very same float.
pub fn rate(text: &str) -> Result<f64, &'static str> {
    let text = normalise(text);
    let rate = match text.strip_suffix('%') {
        Some(percent) => {
            let (digits, exponent) = percent.split_once('e').unwrap_or((percent, "0"));
            let exponent = exponent.parse::<i16>().ok();
            exponent
                .and_then(|exponent| format!("{digits}e{}", i32::from(exponent) - 2).parse().ok())
        }
        None => text.parse().ok(),
    };
    rate.filter(|&rate| rate > 0.0 && rate < 1.0)
        .ok_or("expected a rate above 0 and below 1, such as 0.001, 1e-3 or 0.1%")
}

/// `90`, `90s`, `1.5h`, `500ms`, `1w` or `1h30m`.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    if text.ends_with('M') {
        crate::report::warn(format_args!("{text} is in minutes; for a month, write 30d"));
    }
    let text = normalise(text);
    let time = match text.parse::<f64>() {
        Ok(_) => milliseconds(&format!("{text}s")),
        Err(_) => milliseconds(&text),
    };
    time.filter(|&time| time > 0)
        .map(Duration::from_millis)
        .ok_or("expected a time such as 60s, 1h30m, 7d or 2w")
}

/// The sum of numbers that each have a unit.
fn milliseconds(mut text: &str) -> Option<u64> {
    let mut sum = 0u64;
    while !text.is_empty() {
        let unit = text.find(|letter| "smhdw".contains(letter))?;
        let end = unit + if text[unit..].starts_with("ms") { 2 } else { 1 };
        sum = sum.checked_add(scaled(&text[..end], &MILLISECONDS)?.0)?;
        text = &text[end..];
    }
    Some(sum)
}

fn normalise(text: &str) -> String {
    text.replace(['_', ' '], "").to_ascii_lowercase()
}

/// The nearest whole number, and whether the text meant just that.
fn scaled(text: &str, units: &[(&str, u64)]) -> Option<(u64, bool)> {
    let with_unit =
        units.iter().find_map(|&(suffix, unit)| Some((text.strip_suffix(suffix)?, unit)));
    let (digits, unit) = with_unit.unwrap_or((text, 1));
    if let Ok(whole) = digits.parse::<u64>() {
        return Some((whole.checked_mul(unit)?, true));
    }
    let value = digits.parse::<f64>().ok()? * unit as f64;
    let exact = (value - value.round()).abs() <= value * f64::EPSILON;
    (0.0..u64::MAX as f64).contains(&value).then_some((value.round() as u64, exact))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts() {
        for text in ["10M", "10m", "1e7", "10_000_000", "0.01G", "10000k"] {
            assert_eq!(count(text), Ok(10_000_000), "{text}");
        }
        assert_eq!(count("4.1M"), Ok(4_100_000));
        for text in ["", "0", "-1", "1.5", "M", "1e30", "nan", "inf", "10MiB", "99999999999T"] {
            assert!(count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes() {
        assert_eq!(["512MiB", "0.5 GiB", "536870912"].map(size), [Ok(512 << 20); 3]);
        assert_eq!(["2GB", "2G", "2e9B"].map(size), [Ok(2_000_000_000); 3]);
        assert!(["", "B", "0", "-1MiB", "1XB"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn durations() {
        assert_eq!(
            ["5400", "5.4e3", "5400s", "90m", "1.5h", "5400000ms", "1h30m", "1h 29m 60s"]
                .map(duration),
            [Ok(Duration::from_secs(5_400)); 8]
        );
        assert_eq!(duration("1w"), duration("7d"));
        assert!(
            ["", "s", "0s", "-1s", "1y", "1h30", "1hm", "1month"]
                .map(duration)
                .iter()
                .all(Result::is_err)
        );
    }

    #[test]
    fn rates() {
        assert_eq!(["0.0007", "7e-4", "0.07%", "7e-2%"].map(rate), [Ok(0.0007); 4]);
        assert!(["", "%", "0", "1", "100%", "-0.1", "nan"].map(rate).iter().all(Result::is_err));
    }
}
