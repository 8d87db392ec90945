import type { ComponentChildren } from 'preact'
import type { Status } from '../../contract.ts'
import { ConsolePage } from '../console/console-page.tsx'
import { LazyMapPage } from '../map/lazy-page.tsx'
import { OverviewPage } from '../overview/overview-page.tsx'
import { PacketsPage } from '../packets/packets-page.tsx'
import { PluginsPage } from '../plugins/plugins-page.tsx'
import type { IconName } from '../ui/icon.tsx'

interface PageEntry {
  /** Its address is `#/name`, and it has an icon and a section of the texts by this name. */
  name: IconName & ('overview' | 'map' | 'console' | 'packets' | 'plugins')
  content: ComponentChildren
}

/** In the order of the navigation. The first is the home page. */
export function pagesFor(status: Status): PageEntry[] {
  const map: PageEntry = { name: 'map', content: <LazyMapPage status={status} /> }
  if (status.mode === 'viewer') return [map]
  return [
    { name: 'overview', content: <OverviewPage status={status} /> },
    ...(status.isWrapped ? [map] : []),
    { name: 'console', content: <ConsolePage /> },
    { name: 'packets', content: <PacketsPage players={status.players} /> },
    { name: 'plugins', content: <PluginsPage /> },
  ]
}
