//! Requests in order, each with the library's answer.

use std::fmt::Display;

use maybeset::Lookup;

use crate::driver::Driver;

pub enum Line {
    Comment(String),
    Request { request: String, answer: String },
}

#[derive(Default)]
pub struct Script {
    driver: Driver,
    pub lines: Vec<Line>,
}

impl Script {
    pub fn comment(&mut self, text: impl Display) {
        self.lines.push(Line::Comment(text.to_string()));
    }

    /// Records a request, and gives its answer.
    pub fn ask(&mut self, request: impl Into<String>) -> String {
        let request = request.into();
        let answer = self.driver.answer(&request);
        self.lines.push(Line::Request { request, answer: answer.clone() });
        answer
    }

    pub fn ask_each(&mut self, requests: &[&str]) {
        requests.iter().for_each(|&request| _ = self.ask(request));
    }

    /// Records a request whose answer is known, so that a case cannot drift from its purpose.
    pub fn expect(&mut self, request: impl Into<String>, expected: &str) {
        let answer = self.ask(request);
        let purpose = self.lines.iter().rev().find_map(|line| match line {
            Line::Comment(text) => Some(text),
            Line::Request { .. } => None,
        });
        assert_eq!(answer, expected, "the library's answer for {purpose:?}");
    }

    /// Records the stats of the present filter.
    pub fn ask_stats(&mut self) {
        let stats = self.driver.filter().stats();
        self.ask(format!("stats\t{:.4e}\t{:.4e}", stats.estimated_len, stats.current_fp_rate));
    }

    pub fn text(&self) -> String {
        let line = |line: &Line| match line {
            Line::Comment(text) => format!("# {text}\n"),
            Line::Request { request, answer } => format!("{request}\t{answer}\n"),
        };
        self.lines.iter().map(line).collect()
    }
}
