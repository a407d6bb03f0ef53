//! Spreads a phase over threads, when the link is large enough to repay starting them.

use rayon::prelude::*;

use crate::{Input, Role};

/// Below this much input, a link is over in about the time that it takes to wake a thread pool.
const PARALLEL_INPUT_SIZE: usize = 4 << 20;

pub(crate) struct Workers(Option<rayon::ThreadPool>);

impl Workers {
    pub fn for_inputs(inputs: &[Input], threads: usize) -> Self {
        let size: usize =
            inputs.iter().filter(|input| input.role != Role::Runtime).map(|input| input.bytes.len()).sum();
        if threads < 2 || size < PARALLEL_INPUT_SIZE {
            return Workers(None);
        }
        Workers(rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
    }

    /// Applies `work` to each job. The results are in the jobs' order, however they were shared out.
    pub fn map<Job: Send, Done: Send>(&self, jobs: Vec<Job>, work: impl Fn(Job) -> Done + Send + Sync) -> Vec<Done> {
        match &self.0 {
            Some(pool) => pool.install(|| jobs.into_par_iter().map(work).collect()),
            None => jobs.into_iter().map(work).collect(),
        }
    }
}
