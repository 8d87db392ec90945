/** What players are told. Details that concern only the operator go to the log. */
export const MESSAGES = {
  starting: 'The server is starting. Try again in a moment.',
  unreachable: 'The server cannot be reached. Try again in a moment.',
  backendLost: 'The connection to the server was lost.',
  invalidName: 'Your name must have 1 to 16 characters, without spaces or formatting codes.',
  notAuthenticated: 'Your account could not be verified. Restart your game and try again.',
  sessionServerDown: 'The authentication servers are not answering. Try again later.',
  cannotAuthenticate: 'This server cannot verify your account. Its log tells the operator why.',
  internalError: 'The proxy ran into an internal error.',
} as const
