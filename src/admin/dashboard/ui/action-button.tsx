import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { Icon, type IconName } from './icon.tsx'
import { toastError } from './toasts.tsx'

interface Props {
  run(): Promise<unknown>
  children: ComponentChildren
  icon?: IconName
  class?: string
  /** For screen readers, where the text alone does not say what the button acts on. */
  label?: string
  disabled?: boolean
}

/** Cannot be pressed again while `run` is under way, and shows its failure as a toast. */
export function ActionButton({ run, children, icon, label, ...rest }: Props) {
  const [isBusy, setBusy] = useState(false)

  async function press() {
    if (isBusy) return
    setBusy(true)
    await run().catch(toastError)
    setBusy(false)
  }

  // Not `disabled` while busy, which would take the keyboard's focus away.
  return (
    <button type="button" aria-label={label} aria-busy={isBusy} onClick={press} {...rest}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  )
}
