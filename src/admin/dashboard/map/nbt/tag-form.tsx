import { useLayoutEffect, useRef } from 'preact/hooks'
import { texts } from '../../texts.ts'

const words = texts.map.nbt

interface Props {
  asksName: boolean
  /** Without one, the form is for a new tag. */
  value: string | undefined
  /** Returns whether it was taken. */
  accept(name: string, value: string): boolean
  close(): void
}

export function TagForm({ asksName, value, accept, close }: Props) {
  const name = useRef<HTMLInputElement>(null)
  const text = useRef<HTMLTextAreaElement>(null)
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null
    const first = name.current ?? text.current!
    first.focus()
    first.select()
    return () => opener?.focus()
  }, [])

  function submit(event: Event) {
    event.preventDefault()
    if (accept(name.current?.value ?? '', text.current!.value)) close()
  }

  function pressKey(event: KeyboardEvent) {
    if (event.key === 'Enter' && !event.shiftKey && event.target === text.current) {
      event.preventDefault()
      text.current!.form!.requestSubmit()
    }
    if (event.key !== 'Escape') return
    event.stopPropagation()
    close()
  }

  // A text area, since an input would drop a string's line breaks.
  return (
    <form class="tag-form" onSubmit={submit} onKeyDown={pressKey}>
      {asksName && <input ref={name} aria-label={words.name} placeholder={words.name} required />}
      <textarea
        ref={text}
        aria-label={words.value}
        placeholder={value === undefined ? words.snbt : ''}
        required={value === undefined}
        defaultValue={value}
        rows={(value?.length ?? 0) > 80 ? 4 : 1}
        spellcheck={false}
        autocapitalize="off"
      />
      <button type="submit" class="small">
        {words.accept}
      </button>
      <button type="button" class="quiet small" onClick={close}>
        {texts.map.paste.cancel}
      </button>
    </form>
  )
}
