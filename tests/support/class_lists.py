"""Class lists as Canvas and Moodle export them. The students are made up."""

from pathlib import Path

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (123),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10,(read only)
"Doe, Jane",101,00017,jdoe,Physics A,7,70
"Müller, Zoë",102,00018,zmueller,Physics A,,
"Student, Test",999,,abc,Physics A,,
"""
MOODLE = """\
First name,Last name,ID number,Institution,Department,Email address,Course total (Real),\
Last downloaded from this course
Jane,Doe,00017,,,jane@example.org,7.00,1700000000
Zoë,Müller,,,,zoe@example.org,-,1700000000
"""
NAMES = ["Jane Doe", "Zoë Müller"]
LISTS = Path(__file__).parents[1] / "data" / "lists"
