import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Someone who can sign in. It is no resource: the API never shows it. */
@Entity('accounts')
export class Account {
  @PrimaryColumn('text') username!: string;
  @Column('text') passwordHash!: string;
  @Column('text') role!: 'customer' | 'staff';
  @Column('integer', { nullable: true }) customerId!: number | null;
}
