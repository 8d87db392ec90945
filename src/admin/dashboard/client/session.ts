import { readSaved, save } from './saved.ts'
import { Store } from './store.ts'

/** Without a token, `wasRefused` says that the last one was wrong. */
export const session = new Store<{ token?: string | undefined; wasRefused?: boolean }>({
  token: readSaved('sessionStorage', 'token') ?? readSaved('localStorage', 'token'),
})

/** From a pasted token or sign-in link. What could not be sent in a header is no token. */
export function tokenIn(text: string): string | undefined {
  return /^(?:.*#token=)?([\w.~+-]+)$/.exec(text.trim())?.[1]
}

/** The token lasts as long as the tab, unless it is to be remembered. */
export function signIn(token: string, remember: boolean): void {
  save(remember ? 'localStorage' : 'sessionStorage', 'token', token)
  session.set({ token })
}

export function signOut({ wasRefused = false } = {}): void {
  save('sessionStorage', 'token', undefined)
  save('localStorage', 'token', undefined)
  save('sessionStorage', 'commands', undefined)
  session.set({ wasRefused })
}

/** Takes the token out of the address bar, where it would be seen and bookmarked. */
export function signInFromLink(): void {
  if (!location.hash.startsWith('#token=')) return
  const token = tokenIn(location.hash)
  history.replaceState(null, '', location.pathname)
  if (token) signIn(token, false)
  else if (!session.value.token) signOut({ wasRefused: true })
}
