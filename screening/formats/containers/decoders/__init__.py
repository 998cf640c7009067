"""What runs in the capped process: workbooks, MATLAB files and SQLite databases, to sheets.

Imports here are relative, and never reach above `containers`: the process loads that folder as a
package of its own, so that it starts without NumPy and the rest of the project.
"""
