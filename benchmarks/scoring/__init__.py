"""The parts of score.py. None of them imports dfvs_break."""
