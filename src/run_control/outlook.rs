//! Whether the steps are shrinking, and how many are left.

use crate::stepping::Progress;

/// A step this much shorter than the longest so far makes a run crawl.
const CRAWL: f64 = 1e-3;
/// Steps are shrinking if they are this much shorter than in the stretch before.
const SHRINKING: f64 = 0.8;

/// A step's number and time.
#[derive(Clone, Copy)]
struct Mark {
    step: u64,
    time: f64,
}

impl Mark {
    fn mean_step_since(self, earlier: Self) -> f64 {
        (self.time - earlier.time) / (self.step - earlier.step) as f64
    }
}

pub struct Estimate {
    pub steps_left: f64,
    /// If so there will be more, and perhaps no end.
    pub shrinking: bool,
}

/// The same on every rank.
pub struct Outlook {
    first_step: u64,
    /// The oldest first. Each stretch between them is a quarter of all steps before it.
    marks: [Mark; 3],
    /// The step's length when the run was last found to crawl.
    crawled_at: f64,
}

impl Outlook {
    pub fn new(&Progress { step, time, .. }: &Progress) -> Self {
        Self { first_step: step, marks: [Mark { step, time }; 3], crawled_at: f64::INFINITY }
    }

    /// Call after every step. Single steps mislead, since output times and drives cut them short.
    pub fn estimate(&mut self, &Progress { step, time, .. }: &Progress, end: f64) -> Estimate {
        let now = Mark { step, time };
        if step - self.marks[2].step > (self.marks[2].step - self.first_step) / 4 + 20 {
            self.marks = [self.marks[1], self.marks[2], now];
        }
        let recent = now.mean_step_since(self.marks[1]);
        Estimate {
            steps_left: (end - time) / recent,
            shrinking: recent < SHRINKING * self.marks[1].mean_step_since(self.marks[0]),
        }
    }

    /// True when the stable step falls below [`CRAWL`], and again whenever it has halved.
    pub fn crawls(&mut self, progress: &Progress) -> bool {
        let dt = progress.stable.map_or(f64::INFINITY, |stable| stable.dt);
        let crawls = dt < CRAWL * progress.longest_dt && dt < 0.5 * self.crawled_at;
        if crawls {
            self.crawled_at = dt;
        }
        crawls
    }

    pub fn stop_watching(&mut self) {
        self.crawled_at = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(steps: u64, dt: impl Fn(f64) -> f64) -> Estimate {
        let mut progress = Progress::default();
        let mut outlook = Outlook::new(&progress);
        let mut advance = || {
            progress.step += 1;
            progress.time += dt(progress.step as f64);
            outlook.estimate(&progress, 10.0)
        };
        (1..steps).for_each(|_| _ = advance());
        advance()
    }

    #[test]
    fn short_steps_now_and_then_do_not_mislead_it_and_steps_that_never_arrive_are_noticed() {
        let steady = after(5000, |step| if step % 2.0 == 0.0 { 1e-9 } else { 2e-3 });
        assert!((steady.steps_left / 5000.0 - 1.0).abs() < 0.01 && !steady.shrinking);
        for steps in [300, 1000, 3333, 10_000] {
            assert!(after(steps, |step| step.powi(-2)).shrinking, "{steps}");
        }
    }
}
