import type { ComponentChildren } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { Store, useStore } from '../client/store.ts'
import { texts } from '../texts.ts'

interface Question {
  title: string
  /** What will happen, and how much of it. */
  detail: string
  /** The label of the button that goes ahead. */
  action: string
  isDestructive?: boolean
  /** Named inputs, whose values are the answer. */
  fields?: ComponentChildren
}

const asked = new Store<(Question & { settle(answer: FormData | undefined): void }) | undefined>(undefined)

/** Resolves to the values of the question's fields, or to undefined if the user backs out. */
export function ask(question: Question): Promise<FormData | undefined> {
  dropQuestion()
  return new Promise((settle) => asked.set({ ...question, settle }))
}

export function dropQuestion(): void {
  asked.value?.settle(undefined)
  asked.set(undefined)
}

export function ConfirmDialog() {
  const question = useStore(asked)
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => {
    if (question) dialog.current?.showModal()
    else dialog.current?.close()
  }, [question])

  function goAhead(event: SubmitEvent) {
    event.preventDefault()
    question?.settle(new FormData(event.target as HTMLFormElement))
    asked.set(undefined)
  }

  // The way back has the focus, so that a stray Enter destroys nothing.
  return (
    <dialog
      ref={dialog}
      aria-labelledby="question"
      aria-describedby="question-detail"
      onCancel={dropQuestion}
    >
      {question && (
        <form onSubmit={goAhead}>
          <h2 id="question">{question.title}</h2>
          <p id="question-detail">{question.detail}</p>
          {question.fields}
          <div class="actions">
            <button type="button" autofocus onClick={dropQuestion}>
              {texts.goBack}
            </button>
            <button type="submit" class={question.isDestructive ? 'danger' : 'primary'}>
              {question.action}
            </button>
          </div>
        </form>
      )}
    </dialog>
  )
}
