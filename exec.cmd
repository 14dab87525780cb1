@rem Stands in on Windows for the `exec` by which npm scripts get signals past the shell.
@%*
