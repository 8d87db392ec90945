interface Props {
  label: string
  /** Shown while it is empty. By default the label. */
  hint?: string
  value: string
  set(text: string): void
}

export function SearchField({ label, hint = label, value, set }: Props) {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={hint}
      autocapitalize="off"
      spellcheck={false}
      value={value}
      onInput={(event) => set(event.currentTarget.value)}
    />
  )
}
