import { useEffect, useState } from 'preact/hooks'
import { toastError } from '../../ui/toasts.tsx'

export function Check({ label, isOn, set }: { label: string; isOn: boolean; set(isOn: boolean): void }) {
  return (
    <label class="choice">
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => set(currentTarget.checked)} />
      {label}
    </label>
  )
}

interface ChoiceProps<T extends string> {
  label: string
  value: T
  /** What each value is called. */
  options: Record<T, string>
  set(value: NoInfer<T>): void
}

export function Choice<T extends string>({ label, value, options, set }: ChoiceProps<T>) {
  return (
    <label class="field">
      {label}
      <select value={value} onChange={({ currentTarget }) => set(currentTarget.value as T)}>
        {Object.entries<string>(options).map(([key, name]) => (
          <option key={key} value={key}>
            {name}
          </option>
        ))}
      </select>
    </label>
  )
}

interface EntryProps {
  label: string
  value: string
  hint?: string
  /** Called on Enter and on leaving the field. If it throws, the field goes back to `value`. */
  set(text: string): void
}

export function Entry({ label, value, hint, set }: EntryProps) {
  const [typed, setTyped] = useState(value)
  useEffect(() => setTyped(value), [value])

  function commit(text: string) {
    try {
      set(text.trim())
    } catch (error) {
      toastError(error)
      setTyped(value)
    }
  }

  return (
    <label class="field">
      {label}
      <input
        value={typed}
        placeholder={hint}
        spellcheck={false}
        autocapitalize="off"
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onChange={({ currentTarget }) => commit(currentTarget.value)}
      />
    </label>
  )
}
