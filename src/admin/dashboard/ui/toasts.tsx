import { messageOf } from '../../../codec/errors.ts'
import type { Done } from '../../contract.ts'
import { Store, useStore } from '../client/store.ts'
import { texts } from '../texts.ts'
import { Icon } from './icon.tsx'

interface Toast {
  id: number
  tone: 'good' | 'bad'
  text: string
}

const MAX_TOASTS = 3
const LIFETIME = { good: 5000, bad: 15_000 }
const toasts = new Store<Toast[]>([])
let lastId = 0

export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  const id = ++lastId
  const others = toasts.value.filter((other) => other.text !== text)
  toasts.set([...others, { id, tone, text }].slice(-MAX_TOASTS))
  setTimeout(() => dismiss(id), LIFETIME[tone])
}

/** Shows what Russet says it has done. */
export async function report(request: Promise<Done>): Promise<void> {
  toast((await request).message)
}

export function toastError(error: unknown): void {
  toast(messageOf(error), 'bad')
}

export function Toasts() {
  return (
    <div class="toasts" aria-live="polite">
      {useStore(toasts).map(({ id, tone, text }) => (
        <div key={id} class={`toast ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
          <Icon name={tone === 'good' ? 'check' : 'warning'} />
          <p>{text}</p>
          <button type="button" class="quiet small" aria-label={texts.dismiss} onClick={() => dismiss(id)}>
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  )
}

function dismiss(id: number): void {
  toasts.set(toasts.value.filter((other) => other.id !== id))
}
