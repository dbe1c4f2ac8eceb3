"""The page for a client, made from result objects."""

from sunvane.reports._study import StudyPage, is_our_report, strategy_note
