/** Prints a line the way the game's server does. */
export function log(message, level = 'INFO') {
  console.log(`[${new Date().toTimeString().slice(0, 8)}] [Server thread/${level}]: ${message}`)
}
