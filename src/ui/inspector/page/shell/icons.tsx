import type { JSX } from 'preact';

const PATHS = {
  first: 'M3 3h2v10H3zM13 3v10L6 8z',
  back: 'M10.5 2.5 12 4 8 8l4 4-1.5 1.5L5 8z',
  play: 'M4.5 2.5v11L13.5 8z',
  pause: 'M4 3h3v10H4zM9 3h3v10H9z',
  forward: 'M5.5 2.5 4 4l4 4-4 4 1.5 1.5L11 8z',
  last: 'M11 3h2v10h-2zM3 3v10l7-5z',
  theme: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 3a5 5 0 0 1 0 10z',
};

interface Props {
  readonly icon: keyof typeof PATHS;
  readonly label: string;
  /** The key that does the same. */
  readonly shortcut?: string;
  readonly class?: string;
  readonly onClick: () => void;
}

export function IconButton({ icon, label, shortcut, ...rest }: Props): JSX.Element {
  return (
    <button {...rest} aria-label={label} title={shortcut ? `${label} (${shortcut})` : label}>
      <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
        <path d={PATHS[icon]} fill-rule="evenodd" />
      </svg>
    </button>
  );
}
