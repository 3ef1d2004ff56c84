import { escape } from '../service/query.js';

export interface OneClick {
  readonly title: string;
  /** Whether it makes a new picture, which is then shown whole and not beside the old. */
  readonly drawn?: boolean;
  /** `uploading` says whether the sample logo can go along with the picture. */
  query(uploading: boolean): string;
}

/** What the page opens with. */
export const FOR_THE_WEB = 'w=1600&format=avif&q=medium';

const ops = (...calls: string[]): string => `ops=${escape(calls.filter(Boolean).join())}`;

export const RECIPES: readonly OneClick[] = [
  { title: 'For the web', query: () => FOR_THE_WEB },
  {
    title: 'Avatar',
    drawn: true,
    query: () => `w=400&h=400&fit=cover&gravity=face&${ops('round(200)')}&format=webp&q=high`,
  },
  {
    title: 'Social card',
    drawn: true,
    query: () =>
      `w=1200&h=630&fit=cover&gravity=smart&${ops(
        'brightness(0.85)',
        "text('Every picture, from one URL',size=64,color=white,weight=bold,shadow=3,gravity=southwest,x=48,y=40)",
      )}&format=jpeg&q=medium`,
  },
  {
    title: 'Watermark',
    drawn: true,
    query: (uploading) =>
      `w=1600&${ops(
        "text('© Your name',size=40,color=white,opacity=0.3,rotate=-30,tile=true)",
        uploading ? 'composite(logo,gravity=southeast,x=40,y=80,scale=0.09)' : '',
      )}&format=webp&q=medium`,
  },
  { title: 'Under 20 kB', query: () => 'w=960&format=webp&maxbytes=20000' },
];
