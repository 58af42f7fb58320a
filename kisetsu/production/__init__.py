"""An agency's year: annual revisions, provisional factors, releases and aggregates."""

from kisetsu.production.aggregates import AggregateCheck
from kisetsu.production.comparing import Difference
from kisetsu.production.project import Project
from kisetsu.production.releasing import Release
from kisetsu.production.revising import Revision
from kisetsu.production.verifying import Verdict
from kisetsu.production.vintage import Vintage

__all__ = ["AggregateCheck", "Difference", "Project", "Release", "Revision", "Verdict", "Vintage"]
