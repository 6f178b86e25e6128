"""One module for each command, with the public function that does the command's work.

The modules here only put the steps in order. Start here, and follow a call into its package.
"""
