import { useEffect, useRef, useState } from 'preact/hooks'
import { messageOf } from '../../../codec/errors.ts'
import { statusWith } from '../client/api.ts'
import { signIn, tokenIn } from '../client/session.ts'
import { texts } from '../texts.ts'
import { Brand } from './brand.tsx'

export function SignIn({ wasRefused }: { wasRefused?: boolean | undefined }) {
  const [problem, setProblem] = useState(wasRefused ? texts.signIn.refused : undefined)
  const [isBusy, setBusy] = useState(false)
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => {
    document.title = texts.product
    input.current?.focus()
  }, [])

  async function submit(event: SubmitEvent) {
    event.preventDefault()
    if (isBusy) return
    const form = new FormData(event.target as HTMLFormElement)
    const token = tokenIn(String(form.get('token')))
    if (!token) return setProblem(texts.signIn.refused)
    setBusy(true)
    try {
      await statusWith(token)
      signIn(token, form.has('remember'))
    } catch (error) {
      setProblem(messageOf(error))
      setBusy(false)
      input.current?.select()
    }
  }

  return (
    <main class="sign-in">
      <form class="panel" onSubmit={submit}>
        <Brand />
        <h1>{texts.signIn.title}</h1>
        <label class="field">
          {texts.signIn.token}
          <input ref={input} name="token" type="password" autocomplete="current-password" required />
        </label>
        <p class="muted">{texts.signIn.hint}</p>
        <label class="choice">
          <input name="remember" type="checkbox" />
          {texts.signIn.remember}
        </label>
        {problem && (
          <p class="notice bad" role="alert">
            {problem}
          </p>
        )}
        <button type="submit" class="primary" aria-busy={isBusy}>
          {texts.signIn.title}
        </button>
      </form>
    </main>
  )
}
