"""Aligning what is heard with a melody: piece search, following, judging, and two recordings.

A contour is cut into cells of about a tenth of a second, and never into notes. Each cell gives a
*gain* to every pitch class (`cells`). The other melody, written or played, is a *template*: one
pitch class for each state, and a state for each cell of its own time (`templates`). A path stays
on a state, steps to the next or skips one, and collects the gains on its way (`warping`).
"""
