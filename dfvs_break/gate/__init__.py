"""Tells what is new from what a team has accepted: exceptions, baselines and earlier revisions."""
