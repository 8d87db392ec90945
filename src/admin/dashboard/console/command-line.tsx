import { useEffect, useRef, useState } from 'preact/hooks'
import { call } from '../client/api.ts'
import { readSaved, save } from '../client/saved.ts'
import { texts } from '../texts.ts'
import { toastError } from '../ui/toasts.tsx'

const words = texts.console
const MAX_HISTORY = 100

/** The arrow keys go through earlier commands. Those may hold passwords, so they last only as long as the tab. */
export function CommandLine({ onSent }: { onSent(): void }) {
  const [draft, setDraft] = useState('')
  /** How far back in the history the draft is from, and what was being typed before. */
  const recalled = useRef({ steps: 0, typed: '' })
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => {
    // On a phone the keyboard would cover the output.
    if (matchMedia('(pointer: fine)').matches) input.current?.focus()
  }, [])

  async function submit(event: SubmitEvent) {
    event.preventDefault()
    const line = draft.trim()
    if (!line) return
    const commands = [line, ...earlierCommands().filter((earlier) => earlier !== line)]
    save('sessionStorage', 'commands', commands.slice(0, MAX_HISTORY).join('\n'))
    recalled.current.steps = 0
    setDraft('')
    onSent()
    await call('POST /api/console', { line }).catch((error) => {
      toastError(error)
      setDraft((typedSince) => typedSince || line)
    })
  }

  function recall(event: KeyboardEvent) {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return
    event.preventDefault()
    const typed = recalled.current.steps === 0 ? draft : recalled.current.typed
    const steps = recalled.current.steps + (event.key === 'ArrowUp' ? 1 : -1)
    const line = [typed, ...earlierCommands()][steps]
    if (line === undefined) return
    recalled.current = { steps, typed }
    setDraft(line)
  }

  return (
    <form class="command-line" onSubmit={submit}>
      <input
        ref={input}
        aria-label={words.command}
        placeholder={words.placeholder}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        enterKeyHint="send"
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onKeyDown={recall}
      />
      <button type="submit" class="primary">
        {words.send}
      </button>
    </form>
  )
}

function earlierCommands(): string[] {
  return readSaved('sessionStorage', 'commands')?.split('\n') ?? []
}
