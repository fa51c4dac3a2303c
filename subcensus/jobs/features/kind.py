"""`features` as a kind of job."""

from subcensus.jobs.features.answer import Features
from subcensus.jobs.features.options import FeatureOptions
from subcensus.jobs.features.plan import FeaturePlan

OPTIONS = FeatureOptions
ANSWER = Features
PLAN = FeaturePlan
