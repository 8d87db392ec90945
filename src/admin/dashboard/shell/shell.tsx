import type { ComponentChildren } from 'preact'
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks'
import { messageOf } from '../../../codec/errors.ts'
import { signOut } from '../client/session.ts'
import { link, status, stayConnected } from '../client/socket.ts'
import { Store, useStore } from '../client/store.ts'
import { texts } from '../texts.ts'
import { ConfirmDialog, dropQuestion } from '../ui/confirm.tsx'
import { Icon } from '../ui/icon.tsx'
import { Badge, Empty, Pending } from '../ui/layout.tsx'
import { Toasts } from '../ui/toasts.tsx'
import { Brand } from './brand.tsx'
import { pagesFor } from './pages.tsx'
import { lookOf } from './phase.ts'
import { nextTheme, theme } from './theme.ts'

/** What follows the name of the page in the address is that page's own. */
const nameInAddress = () => /^#\/(\w+)/.exec(location.hash)?.[1]
const pageName = new Store(nameInAddress())
addEventListener('hashchange', () => pageName.set(nameInAddress()))

export function Shell({ token }: { token: string }) {
  const known = useStore(status)
  const wanted = useStore(pageName)
  const main = useRef<HTMLElement>(null)
  const pages = known ? pagesFor(known) : []
  const page = pages.find(({ name }) => name === wanted) ?? pages[0]

  useEffect(() => {
    const connection = new AbortController()
    void stayConnected(token, connection.signal)
    return () => connection.abort()
  }, [token])

  useEffect(() => {
    document.title = page ? `${texts[page.name].title} · ${texts.product}` : texts.product
    main.current?.scrollTo(0, 0)
    return dropQuestion
  }, [page?.name])

  return (
    <div class="shell">
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        {texts.shell.skip}
      </button>
      <Brand />
      <nav aria-label={texts.shell.pages}>
        {pages.map(({ name }) => (
          <a key={name} href={`#/${name}`} aria-current={name === page?.name ? 'page' : undefined}>
            <Icon name={name} />
            {texts[name].title}
          </a>
        ))}
      </nav>
      <Tools />
      <Banner />
      <main ref={main} tabIndex={-1}>
        {!known && <Pending />}
        {page && <Guarded key={page.name}>{page.content}</Guarded>}
      </main>
      <ConfirmDialog />
      <Toasts />
    </div>
  )
}

function Tools() {
  const known = useStore(status)
  const themeName = useStore(theme)
  const look =
    useStore(link).state === 'down'
      ? { label: texts.shell.offline, tone: 'bad' as const }
      : known?.mode === 'server' && lookOf(known.phase)
  return (
    <div class="tools">
      {look && <Badge tone={look.tone}>{look.label}</Badge>}
      <button type="button" class="quiet" aria-label={texts.shell.themes[themeName]} onClick={nextTheme}>
        <Icon name={themeName} />
        <span>{texts.shell.themes[themeName]}</span>
      </button>
      <button type="button" class="quiet" aria-label={texts.shell.signOut} onClick={() => signOut()}>
        <Icon name="signOut" />
        <span>{texts.shell.signOut}</span>
      </button>
    </div>
  )
}

function Banner() {
  const { state, reason } = useStore(link)
  return (
    <div class="banner" role="status">
      {state === 'down' && (
        <div class="notice busy">
          <span class="spinner" />
          <p>
            {reason ?? texts.shell.lost} {texts.shell.reconnecting}
          </p>
        </div>
      )}
    </div>
  )
}

/** One page's failure leaves the others within reach. */
function Guarded({ children }: { children: ComponentChildren }) {
  const [error, reset] = useErrorBoundary((failure) => reportError(failure))
  if (!error) return <>{children}</>
  return (
    <Empty icon="warning" title={texts.shell.crashed} hint={messageOf(error)}>
      <button type="button" onClick={reset}>
        {texts.tryAgain}
      </button>
    </Empty>
  )
}
