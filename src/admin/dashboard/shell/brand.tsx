import { texts } from '../texts.ts'

export function Brand() {
  return (
    <header class="brand">
      <img src="icon.svg" alt="" width="32" height="32" />
      {texts.product}
    </header>
  )
}
