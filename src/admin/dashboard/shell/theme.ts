import { readSaved, save } from '../client/saved.ts'
import { Store } from '../client/store.ts'

const THEMES = ['system', 'light', 'dark'] as const

export const theme = new Store(THEMES.find((name) => name === readSaved('localStorage', 'theme')) ?? 'system')

theme.watch((name) => {
  document.documentElement.dataset.theme = name
})

export function nextTheme(): void {
  theme.set(THEMES[(THEMES.indexOf(theme.value) + 1) % THEMES.length]!)
  save('localStorage', 'theme', theme.value)
}
