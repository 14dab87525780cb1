@rem Stands in on Windows for the `exec` by which `npm start` passes signals to the server.
@%*
