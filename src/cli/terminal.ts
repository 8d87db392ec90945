import { clearScreenDown, createInterface, cursorTo, type Interface, moveCursor } from 'node:readline'
import { Writable } from 'node:stream'
import { readLines } from '../server/output.ts'

const HISTORY_SIZE = 500

/** Russet's standard streams. On a terminal, output appears above a prompt with editing and history. */
export class Terminal {
  readonly stdout = this.#abovePrompt(process.stdout)
  readonly stderr = this.#abovePrompt(process.stderr)
  #editor: Interface | undefined
  #history: string[] = []

  listen(onLine: (line: string) => void, onInterrupt: () => void): void {
    const { stdin, stdout } = process
    if (!stdin.isTTY || !stdout.isTTY || process.env.TERM === 'dumb') {
      readLines(stdin, onLine)
      return
    }
    const editor = createInterface({
      input: stdin,
      output: stdout,
      history: this.#history,
      historySize: HISTORY_SIZE,
    })
    this.#editor = editor
    editor.on('history', (history) => {
      this.#history = history
    })
    editor.on('line', (line) => {
      editor.prompt()
      onLine(line)
    })
    editor.on('SIGINT', onInterrupt)
    // Ctrl-Z would freeze every player's connection.
    editor.on('SIGTSTP', () => {})
    // A terminal that has gone away says so with SIGHUP.
    editor.on('error', () => {})
    editor.on('close', () => {
      if (this.#editor !== editor) return
      this.#editor = undefined
      // A stray Ctrl-D must not leave a running server without its console.
      setImmediate(() => stdin.readable && this.listen(onLine, onInterrupt))
    })
    editor.prompt()
  }

  close(): void {
    const editor = this.#editor
    this.#editor = undefined
    if (editor) erasePrompt(editor)
    editor?.close()
    process.stdin.destroy()
  }

  #abovePrompt(stream: NodeJS.WriteStream): Writable & { isTTY?: boolean } {
    if (!stream.isTTY) return stream
    const write = (text: Buffer, _encoding: string, done: () => void): void => {
      const editor = this.#editor
      const rows = editor ? erasePrompt(editor) : 0
      stream.write(text)
      // The editor climbs over the rows that it believes its line to take up.
      if (rows > 0) stream.write('\n'.repeat(rows))
      editor?.prompt(true)
      done()
    }
    return Object.assign(new Writable({ write }), { isTTY: true })
  }
}

/** Returns how many rows the cursor was below the prompt. */
function erasePrompt(editor: Interface): number {
  const { rows } = editor.getCursorPos()
  moveCursor(process.stdout, 0, -rows)
  cursorTo(process.stdout, 0)
  clearScreenDown(process.stdout)
  return rows
}
