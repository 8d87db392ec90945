import { EventEmitter, once } from 'node:events'

/** What a running command has printed. Its owner calls `add` and `end`. */
export function transcript() {
  const events = new EventEmitter()
  let output = ''
  let read = 0
  let hasEnded = false
  return {
    add(text) {
      output += text
      events.emit('progress')
    },
    end() {
      hasEnded = true
      events.emit('progress')
    },
    hasEnded: () => hasEnded,
    output: () => output,
    /** Waits for `pattern` to be printed after whatever was last waited for, and gives the match. */
    async prints(pattern) {
      for (;;) {
        const match = output.slice(read).match(pattern)
        if (match) {
          read += match.index + match[0].length
          return match
        }
        if (hasEnded) throw new Error(`The process ended without printing ${pattern}`)
        await once(events, 'progress')
      }
    },
  }
}
