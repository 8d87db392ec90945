import type { ComponentChildren } from 'preact'
import { texts } from '../texts.ts'
import { Icon, type IconName } from './icon.tsx'

export type Tone = 'good' | 'busy' | 'bad' | 'idle'

interface Section {
  title: string
  actions?: ComponentChildren
  children: ComponentChildren
}

/** With `fills`, the page is as high as the window and its content scrolls by itself. */
export function Page({ title, actions, children, fills }: Section & { fills?: boolean }) {
  return (
    <div class={fills ? 'page fills' : 'page'}>
      <header class="page-head">
        <h1>{title}</h1>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </div>
  )
}

export function Card({ title, actions, children }: Section) {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </section>
  )
}

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>
}

interface EmptyProps {
  icon: IconName
  title: string
  hint?: string
  children?: ComponentChildren
}

export function Empty({ icon, title, hint, children }: EmptyProps) {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {hint && <p>{hint}</p>}
      {children}
    </div>
  )
}

/** In place of what has not arrived: a spinner, or why it failed. */
export function Pending({ error, reload }: { error?: Error | undefined; reload?: () => void }) {
  if (!error) {
    return (
      <div class="empty loading" role="status">
        <span class="spinner" />
        {texts.loading}
      </div>
    )
  }
  return (
    <Empty icon="warning" title={texts.loadFailed} hint={error.message}>
      <button type="button" onClick={reload}>
        {texts.tryAgain}
      </button>
    </Empty>
  )
}
