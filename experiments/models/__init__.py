"""The app's tables, with a module for each topic."""

from experiments.models import comparison, conclusions, jod_scales, planning, scrambles
from experiments.models.analyses import Analysis
from experiments.models.audit import AuditEvent
from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign, Participation, Phase, Role
from experiments.models.datasets import Dataset
from experiments.models.experiments import Experiment, ExperimentData, State
from experiments.models.involvements import Involvement, Part
from experiments.models.jobs import UNFINISHED, Job, JobStatus
from experiments.models.private import MethodChoice
from experiments.models.reviews import Action, Category, Decision, Review, Verdict
from experiments.models.rule_requests import RequestStatus, RuleRequest
from experiments.models.uploads import Clash, Upload, UploadFile, UploadStatus

__all__ = [
    "UNFINISHED",
    "Action",
    "Analysis",
    "AuditEvent",
    "Blob",
    "Campaign",
    "Category",
    "Clash",
    "Dataset",
    "Decision",
    "Experiment",
    "ExperimentData",
    "Involvement",
    "Job",
    "JobStatus",
    "MethodChoice",
    "Part",
    "Participation",
    "Phase",
    "RequestStatus",
    "Review",
    "Role",
    "RuleRequest",
    "State",
    "Upload",
    "UploadFile",
    "UploadStatus",
    "Verdict",
    "comparison",
    "conclusions",
    "jod_scales",
    "planning",
    "scrambles",
]
