// The console of a server and nothing else. It takes two seconds to stop, as a real one takes to save.
import { createInterface } from 'node:readline'

console.log('[12:00:00] [Server thread/INFO]: Done (0.001s)! For help, type "help"')
createInterface({ input: process.stdin }).on('line', (line) => {
  if (line === 'stop') setTimeout(() => process.exit(0), 2000)
})
