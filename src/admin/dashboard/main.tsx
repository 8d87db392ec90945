import './styles/base.css'
import './styles/ui.css'
import './styles/shell.css'
import { render } from 'preact'
import { session, signInFromLink } from './client/session.ts'
import { useStore } from './client/store.ts'
import { Shell } from './shell/shell.tsx'
import { SignIn } from './shell/sign-in.tsx'
import { LANGUAGE } from './texts.ts'

function App() {
  const { token, wasRefused } = useStore(session)
  return token ? <Shell token={token} /> : <SignIn wasRefused={wasRefused} />
}

document.documentElement.lang = LANGUAGE
signInFromLink()
addEventListener('hashchange', signInFromLink)
render(<App />, document.body)
