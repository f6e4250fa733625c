"""The practice view's name for the process that runs its analyses."""

from seyir.streamer.jobs.analysis_process import AnalysisProcess as Analyst

__all__ = ["Analyst"]
